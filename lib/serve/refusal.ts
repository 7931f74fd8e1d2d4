import type { Logger } from "pino";
import { isUserError } from "@/lib/errors/user-error";

export interface Refusal {
  status: number;
  message: string;
  headers: Record<string, string>;
}

const HEADERS_BY_STATUS: Partial<Record<number, Record<string, string>>> = {
  // Basic works too, but naming it would make browsers open their own password box.
  401: { "www-authenticate": 'Bearer realm="Metricfold"' },
  429: { "retry-after": "60" },
  503: { "retry-after": "1" },
};

/** How to answer a request that threw. A fault of ours is logged, and its details are not shown. */
export function refusalOf(error: unknown, logger: Logger): Refusal {
  if (!isUserError(error)) logger.error({ err: error }, "a request failed");
  const { status, message } = isUserError(error)
    ? error
    : { status: 500, message: "internal error; Metricfold's log has the cause" };
  const headers = { "content-type": "text/plain; charset=utf-8", ...HEADERS_BY_STATUS[status] };
  return { status, message, headers };
}
