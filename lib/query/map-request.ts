import type { Expr } from "@/lib/promql/ast";
import { PromqlError, PromqlLimitError } from "@/lib/promql/error";
import { possibleMetricNames } from "@/lib/promql/names";
import { parseQuery } from "@/lib/promql/parse";
import type { QueryHarm } from "@/lib/usage/usage";
import { ApiError } from "./api-error";
import type { LabelProbe } from "./context";
import { mapQuery } from "./map-query";
import type { Mapping, MappingRequest } from "./mapping";
import type { QueryApiOptions } from "./options";
import { hasEverHadRule } from "./plan-steps";

type Sources = Pick<QueryApiOptions, "history" | "progress" | "clock">;

export function tryParse(query: string): Expr | PromqlError {
  try {
    return parseQuery(query);
  } catch (error) {
    if (error instanceof PromqlLimitError) throw new ApiError("bad_data", error.message);
    if (error instanceof PromqlError) return error;
    throw error;
  }
}

/** Maps a query's text by the rules and the aggregator's progress as they stand now. */
export async function mapRequest(
  sources: Sources,
  probe: LabelProbe,
  { query, times, form = "raw" }: MappingRequest,
  parsed = tryParse(query),
): Promise<Mapping> {
  if (parsed instanceof PromqlError) {
    const warnings = warnOfUnparsed(sources, query, parsed);
    return { query: undefined, times, refusal: undefined, warnings, infos: [] };
  }
  const nowMs = sources.clock();
  const reported = sources.progress();
  const progress = reported ?? { publishedThroughMs: nowMs, gaps: [] };
  const mapping = await mapQuery(parsed, times, {
    history: sources.history(),
    progress,
    nowMs,
    form,
    probe,
  });

  if (!reported && mapping.query !== undefined) {
    const message =
      "Metricfold: the aggregation worker has not yet said which windows the store has, so the newest points may read low. Try again shortly.";
    mapping.warnings.push({ metric: "", cause: "unknown-progress", message });
  }
  return mapping;
}

/** The store may know a dialect that we do not, so it gets the query and judges the syntax. */
function warnOfUnparsed(sources: Sources, query: string, error: PromqlError): QueryHarm[] {
  const history = sources.history();
  const metric = [...possibleMetricNames(query)].find((name) => hasEverHadRule(history, name));
  if (metric === undefined) return [];
  const message = `Metricfold: ${metric}: a rule applies to it or once did, but the query could not be mapped (${error.message}), so the answer may mix aggregations. Write it in standard PromQL.`;
  return [{ metric, cause: "unparsed-query", message }];
}
