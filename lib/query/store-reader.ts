import { gunzipSync } from "node:zlib";
import { z } from "zod";
import { messageOf } from "@/lib/errors/user-error";
import type { HttpClient, HttpResponse } from "@/lib/http-client/http-client";
import { printSelector } from "@/lib/promql/print";
import { ApiError } from "./api-error";
import type { LabelProbe } from "./context";
import { formatSeconds } from "./parameters";

/** Applies to the few answers that are changed on their way and so cannot stream. */
const MAX_BUFFERED_BYTES = 128 * 1024 * 1024;

const Failure = z.object({ errorType: z.string(), error: z.string() });
export const Notices = z.looseObject({
  warnings: z.array(z.string()).optional(),
  infos: z.array(z.string()).optional(),
});
const LabelValues = z.object({ data: z.array(z.string()).nullish() });

export interface StoreRequest {
  /** After `/api/v1/`. */
  path: string;
  method: "GET" | "POST";
  parameters: URLSearchParams;
}

/** The store's read API, for the life of one request. Every failure is an `ApiError`. */
export class StoreReader {
  constructor(
    private readonly client: HttpClient,
    private readonly queryUrl: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Answers with a success, whose body the caller must read. */
  async open(request: StoreRequest, { acceptsGzip = false } = {}): Promise<HttpResponse> {
    const { path, method, parameters } = request;
    const url = new URL(this.queryUrl);
    url.pathname = `${url.pathname.replace(/\/+$/, "")}/api/v1/${path}`;
    if (method === "GET") {
      for (const [name, value] of parameters) url.searchParams.append(name, value);
    }

    try {
      const response = await this.client.request(url, {
        method,
        headers: {
          accept: "application/json",
          ...(acceptsGzip && { "accept-encoding": "gzip" }),
          ...(method === "POST" && { "content-type": "application/x-www-form-urlencoded" }),
        },
        body: method === "POST" ? parameters.toString() : undefined,
        signal: this.signal,
      });
      if (response.statusCode === 200) return response;
      throw failureOf(response.statusCode, await readText(response));
    } catch (error) {
      throw this.toApiError(error);
    }
  }

  async json<Shape>(request: StoreRequest, schema: z.ZodType<Shape>): Promise<Shape> {
    const response = await this.open(request);
    const text = await readText(response).catch((error: unknown) => {
      throw this.toApiError(error);
    });
    const answer = schema.safeParse(parseOrUndefined(text));
    if (answer.success) return answer.data;
    throw notPrometheus(200, text);
  }

  readonly probe: LabelProbe = async (label, selectors, { fromMs, toMs }) => {
    const parameters = new URLSearchParams(
      selectors.map((each) => ["match[]", printSelector(each)]),
    );
    if (Number.isFinite(fromMs)) parameters.set("start", formatSeconds(fromMs));
    if (Number.isFinite(toMs)) parameters.set("end", formatSeconds(toMs));
    const request = { path: `label/${label}/values`, method: "GET", parameters } as const;
    return (await this.json(request, LabelValues)).data ?? [];
  };

  private toApiError(error: unknown): ApiError {
    const cause: unknown = this.signal.aborted ? this.signal.reason : error;
    if (cause instanceof ApiError) return cause;
    return new ApiError(
      "unavailable",
      `Metricfold cannot reach the store (${messageOf(cause)}); check that it runs at METRICFOLD_STORE_QUERY_URL`,
    );
  }
}

export function notPrometheus(status: number, body: string): ApiError {
  const excerpt = body.replace(/\s+/g, " ").trim().slice(0, 200);
  const message = `the store answered ${status}, and not as Prometheus does${excerpt && ` (${excerpt})`}; check METRICFOLD_STORE_QUERY_URL`;
  return new ApiError("unavailable", message, status === 429 || status >= 500 ? status : 502);
}

function failureOf(status: number, body: string): ApiError {
  // Passed on as it is, this would read as a refusal of the caller's own key.
  if (status === 401 || status === 403) {
    const message = `the store refused Metricfold's credentials with ${status}; check the store's settings`;
    return new ApiError("unavailable", message, 502);
  }
  const failure = Failure.safeParse(parseOrUndefined(body)).data;
  return failure
    ? new ApiError(failure.errorType, failure.error, status)
    : notPrometheus(status, body);
}

async function readText({ body, headers }: HttpResponse): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > MAX_BUFFERED_BYTES) {
      throw new ApiError(
        "execution",
        `the answer is over ${MAX_BUFFERED_BYTES} bytes; narrow the request`,
      );
    }
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const isGzip = headers["content-encoding"] === "gzip";
  return (isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_BUFFERED_BYTES }) : bytes).toString();
}

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
