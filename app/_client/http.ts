export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** A request to our own server. It fails with the server's message, as a sentence. */
export async function send(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(path, init).catch((error: unknown) => {
    throw init?.signal?.aborted ? error : new ApiError("Metricfold is not answering.", 0);
  });
  if (response.ok) return response;

  if (response.status === 401 && location.pathname !== "/login") {
    const message = await response.clone().text();
    // A key that only lacks a scope is still signed in.
    if (!message.includes("invalid scope")) location.reload();
  }
  const text = (await response.text()).trim() || response.statusText;
  throw new ApiError(text.charAt(0).toUpperCase() + text.slice(1), response.status);
}

/** A path with `?segment=`. An empty one is the default segment, or in some listings all. */
export function withSegment(path: string, segment: string): string {
  return `${path}?${new URLSearchParams({ segment })}`;
}

export async function getJson<Answer>(path: string, signal?: AbortSignal): Promise<Answer> {
  return (await send(path, { signal })).json();
}

export function postJson(path: string, content: unknown): Promise<Response> {
  return send(path, { method: "POST", body: JSON.stringify(content) });
}
