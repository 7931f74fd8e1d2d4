import type { IncomingMessage, ServerResponse } from "node:http";
import { z } from "zod";
import { formatDuration, MINUTE_MS } from "@/lib/time/duration";
import { ApiError } from "./api-error";
import { Exchange, sendJson } from "./exchange";
import { mapRequest } from "./map-request";
import type { MappingRequest } from "./mapping";
import type { Evaluation, QueryApi, QueryApiOptions } from "./options";
import { readParameters } from "./parameters";
import { annotationsOf, NO_POINTS, toStoreRequest } from "./query-route";
import { apiPathOf, findRoute } from "./routes";
import { Notices, StoreReader } from "./store-reader";

/** Prometheus' own default. */
const DEFAULT_TIMEOUT_MS = 2 * MINUTE_MS;

const Answer = Notices.extend({ data: z.object({ resultType: z.string(), result: z.unknown() }) });

export function createQueryApi(options: QueryApiOptions): QueryApi {
  return {
    matches: (pathname) => apiPathOf(pathname) !== undefined,

    async handle(request, response) {
      const hangUp = new AbortController();
      response.once("close", () => {
        if (!response.writableFinished) hangUp.abort();
      });
      try {
        await withStore(options, hangUp.signal, (store) =>
          serve(request, response, store, options),
        );
      } catch (error) {
        if (!hangUp.signal.aborted) fail(response, error, options);
      }
    },

    explain: (request, signal) =>
      withStore(options, signal, (store) => mapRequest(options, store.probe, request)),

    evaluate: (request, signal) =>
      withStore(options, signal, (store) => evaluate(request, store, options)),
  };
}

async function serve(
  request: IncomingMessage,
  response: ServerResponse,
  store: StoreReader,
  options: QueryApiOptions,
): Promise<void> {
  const { url = "", method } = request;
  const [pathname] = url.split("?", 1);
  const route = findRoute(pathname);
  if (!route) {
    const hint = /\/(write|push)\b/.test(pathname) ? "; send writes to the ingest port" : "";
    throw new ApiError("not_found", `${pathname} is not part of the read API served here${hint}`);
  }
  if (method !== "GET" && method !== "POST") {
    response.setHeader("allow", "GET, POST");
    throw new ApiError("bad_data", `${method} is not allowed here; use GET or POST`, 405);
  }
  const parameters = await readParameters(request, url.slice(pathname.length));
  const forwarded = { path: route.path, method, parameters } as const;
  await route.handler(new Exchange(request, response, store, forwarded), options);
}

async function evaluate(
  request: MappingRequest,
  store: StoreReader,
  options: QueryApiOptions,
): Promise<Evaluation> {
  const mapping = await mapRequest(options, store.probe, request);
  const { warnings, infos } = annotationsOf(mapping);
  if (mapping.refusal) return { mapping, data: undefined, warnings, infos };
  if (mapping.times.startMs > mapping.times.endMs) {
    return { mapping, data: NO_POINTS, warnings, infos };
  }

  const answer = await store.json(toStoreRequest(mapping.query ?? request.query, mapping), Answer);
  return {
    mapping,
    data: answer.data,
    warnings: [...(answer.warnings ?? []), ...warnings],
    infos: [...(answer.infos ?? []), ...infos],
  };
}

/** Gives the store until the timeout, or until the caller no longer waits. */
async function withStore<Result>(
  { client, queryUrl, timeoutMs = DEFAULT_TIMEOUT_MS }: QueryApiOptions,
  cancelled: AbortSignal | undefined,
  use: (store: StoreReader) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const timer = setTimeout(() => {
    const message = `the store did not answer within ${formatDuration(timeoutMs)}; narrow the query, or try again later`;
    controller.abort(new ApiError("timeout", message));
  }, timeoutMs);
  cancelled?.addEventListener("abort", cancel);
  try {
    return await use(new StoreReader(client, queryUrl, controller.signal));
  } finally {
    clearTimeout(timer);
    cancelled?.removeEventListener("abort", cancel);
  }
}

function fail(response: ServerResponse, error: unknown, { logger }: QueryApiOptions): void {
  // Half an answer must not look like a whole one.
  if (response.headersSent) return void response.destroy();
  if (error instanceof ApiError) {
    // The rest of a refused body is still on its way.
    if (error.status === 413) response.setHeader("connection", "close");
    return sendJson(response, error.status, error);
  }
  logger.error({ err: error }, "could not answer a query");
  sendJson(response, 500, new ApiError("internal", "Metricfold failed to answer; see its log"));
}
