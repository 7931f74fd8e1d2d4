import type { IncomingMessage } from "node:http";
import { parseDurationMs, SECOND_MS } from "@/lib/time/duration";
import { ApiError } from "./api-error";
import type { QueryTimes } from "./reach";

export const MAX_FORM_BYTES = 2 * 1024 * 1024;
/** The range of a JavaScript date. */
const MAX_TIME_MS = 8.64e15;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** The form's fields and then the URL's, as the first of two with one name counts in Prometheus. */
export async function readParameters(
  request: IncomingMessage,
  search: string,
): Promise<URLSearchParams> {
  const form = request.method === "POST" ? await readForm(request) : [];
  return new URLSearchParams([...form, ...new URLSearchParams(search)]);
}

export function instantTimesOf(parameters: URLSearchParams, nowMs: number): QueryTimes {
  const timeMs = parameters.get("time") ? requireTime(parameters, "time") : nowMs;
  return { startMs: timeMs, endMs: timeMs };
}

export function rangeTimesOf(parameters: URLSearchParams): QueryTimes {
  const startMs = requireTime(parameters, "start");
  const endMs = requireTime(parameters, "end");
  if (endMs < startMs) throw invalid("end", "end timestamp must not be before start time");

  const step = parameters.get("step") ?? "";
  const stepMs = NUMBER.test(step) ? Math.trunc(Number(step) * SECOND_MS) : parseDurationMs(step);
  if (!stepMs || stepMs < 0 || stepMs > MAX_TIME_MS) {
    throw invalid("step", `${quote(step)} is not a positive duration; use one such as 15 or 1m`);
  }
  return { startMs, endMs, stepMs };
}

/** Unix seconds or RFC 3339. */
export function parseTimeMs(text: string | null): number | undefined {
  if (text === null) return undefined;
  const asDate = RFC_3339.test(text) ? Date.parse(text) : NaN;
  const timeMs = NUMBER.test(text) ? Math.round(Number(text) * SECOND_MS) : asDate;
  return Math.abs(timeMs) <= MAX_TIME_MS ? timeMs : undefined;
}

export function formatSeconds(timeMs: number): string {
  return String(timeMs / SECOND_MS);
}

export function invalid(parameter: string, problem: string): ApiError {
  return new ApiError("bad_data", `invalid parameter "${parameter}": ${problem}`);
}

function requireTime(parameters: URLSearchParams, name: string): number {
  const text = parameters.get(name) ?? "";
  const timeMs = parseTimeMs(text);
  if (timeMs !== undefined) return timeMs;
  throw invalid(name, `${quote(text)} is not a time; use Unix seconds or RFC 3339`);
}

function quote(text: string): string {
  return JSON.stringify(text.slice(0, 100));
}

async function readForm(request: IncomingMessage): Promise<string[][]> {
  const chunks: Buffer[] = [];
  let size = 0;
  // Left open on a refusal, so that the answer can still be sent.
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MAX_FORM_BYTES) {
      throw new ApiError(
        "bad_data",
        `the body is over ${MAX_FORM_BYTES} bytes; shorten the query`,
        413,
      );
    }
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  const type = request.headers["content-type"] ?? "";
  if (!type.startsWith("multipart/form-data")) return [...new URLSearchParams(body.toString())];
  try {
    const form = await new Response(body, { headers: { "content-type": type } }).formData();
    return [...form].map(([name, value]) => [name, String(value)]);
  } catch {
    throw new ApiError("bad_data", "the multipart body is malformed; send a URL-encoded form");
  }
}
