import { PromqlError } from "@/lib/promql/error";
import { analyzeQuery, IGNORE_USAGE_LABEL } from "@/lib/promql/needs";
import type { Annotations } from "./annotate";
import { ApiError } from "./api-error";
import { FORMS, type Form } from "./context";
import type { Exchange } from "./exchange";
import type { Mapping } from "./mapping";
import { mapRequest, tryParse } from "./map-request";
import type { QueryApiOptions } from "./options";
import { formatSeconds, instantTimesOf, invalid, rangeTimesOf } from "./parameters";
import type { StoreRequest } from "./store-reader";

/** Names the form to read where a rule stores both. Such a query is a trial, and not usage. */
const FORM_HEADER = "x-metricfold-form";

/** Answers `query` and `query_range`. */
export async function answerQuery(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const { parameters, forwarded } = exchange;
  const query = parameters.get("query") ?? "";
  const form = formOf(exchange);
  const parsed = tryParse(query);
  const isUsage =
    form === undefined &&
    (parsed instanceof PromqlError ||
      analyzeQuery(parsed).some(({ selector }) =>
        selector.matchers.every(({ name }) => name !== IGNORE_USAGE_LABEL),
      ));

  let mapping: Mapping | undefined;
  let isValid = !(parsed instanceof PromqlError);
  try {
    if (exchange.wantsMapping) {
      const times =
        forwarded.path === "query"
          ? instantTimesOf(parameters, options.clock())
          : rangeTimesOf(parameters);
      mapping = await mapRequest(options, exchange.store.probe, { query, times, form }, parsed);
    }
    await (mapping ? answerMapped(exchange, mapping) : exchange.relay());
    isValid = true;
  } catch (error) {
    if (error instanceof ApiError && error.status === 400) isValid = false;
    throw error;
  } finally {
    // A query that failed for any reason but its own is still one that somebody needs.
    if (isUsage && isValid) record(options, query, mapping);
  }
}

/** Says what `query`, or with a step `query_range`, would ask of the store. It records nothing. */
export async function explainQuery(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const { parameters, store } = exchange;
  const query = parameters.get("query") ?? "";
  const parsed = tryParse(query);
  if (parsed instanceof PromqlError) throw invalid("query", parsed.message);

  const times = parameters.has("step")
    ? rangeTimesOf(parameters)
    : instantTimesOf(parameters, options.clock());
  const mapping = await mapRequest(
    options,
    store.probe,
    { query, times, form: formOf(exchange) },
    parsed,
  );
  exchange.answer({ status: "success", data: mapping });
}

export function annotationsOf({ warnings, infos }: Mapping): Annotations {
  return { warnings: warnings.map(({ message }) => message), infos };
}

/** Puts the mapped query and its times in place of the caller's. */
export function toStoreRequest(
  query: string,
  { times }: Mapping,
  others = new URLSearchParams(),
): StoreRequest {
  const parameters = new URLSearchParams(others);
  parameters.set("query", query);
  if (times.stepMs === undefined) {
    parameters.set("time", formatSeconds(times.endMs));
    return { path: "query", method: "POST", parameters };
  }
  parameters.set("start", formatSeconds(times.startMs));
  parameters.set("end", formatSeconds(times.endMs));
  if (!parameters.has("step")) parameters.set("step", `${times.stepMs}ms`);
  return { path: "query_range", method: "POST", parameters };
}

export const NO_POINTS = { resultType: "matrix", result: [] };

async function answerMapped(exchange: Exchange, mapping: Mapping): Promise<void> {
  const { query, times, refusal } = mapping;
  if (refusal) throw new ApiError("execution", refusal.message);

  const annotations = annotationsOf(mapping);
  if (times.startMs > times.endMs) {
    return exchange.answer({ status: "success", data: NO_POINTS, ...annotations });
  }
  const isMoved = mapping.infos.length > 0 || mapping.warnings.length > 0;
  if (query === undefined && !isMoved) return exchange.relay();
  const text = query ?? exchange.parameters.get("query") ?? "";
  return exchange.relay(toStoreRequest(text, mapping, exchange.parameters), annotations);
}

function record({ usage }: QueryApiOptions, query: string, mapping: Mapping | undefined): void {
  usage.recordQuery(query);
  const harms = mapping?.refusal ? [mapping.refusal] : (mapping?.warnings ?? []);
  for (const harm of harms) if (harm.metric !== "") usage.recordHarm(query, harm);
}

function formOf(exchange: Exchange): Form | undefined {
  const value = exchange.header(FORM_HEADER);
  const form = FORMS.find((known) => known === value);
  if (value === undefined || form) return form;
  throw new ApiError("bad_data", `invalid header X-Metricfold-Form: use ${FORMS.join(" or ")}`);
}
