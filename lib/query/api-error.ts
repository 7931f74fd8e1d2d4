const STATUS_BY_TYPE = {
  bad_data: 400,
  not_found: 404,
  execution: 422,
  internal: 500,
  unavailable: 503,
  timeout: 503,
};

/** A failure in the shape that Prometheus' clients parse. */
export class ApiError extends Error {
  constructor(
    readonly errorType: keyof typeof STATUS_BY_TYPE | (string & {}),
    message: string,
    readonly status: number = statusOf(errorType),
  ) {
    super(message);
  }

  toJSON(): object {
    return { status: "error", errorType: this.errorType, error: this.message };
  }
}

function statusOf(errorType: string): number {
  const statuses: Partial<Record<string, number>> = STATUS_BY_TYPE;
  return statuses[errorType] ?? STATUS_BY_TYPE.internal;
}
