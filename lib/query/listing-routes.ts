import { z } from "zod";
import type { Expr, Selector } from "@/lib/promql/ast";
import { PromqlError } from "@/lib/promql/error";
import { METRIC_NAME_LABEL, metricNameOf } from "@/lib/promql/matchers";
import { analyzeQuery } from "@/lib/promql/needs";
import { printQuery } from "@/lib/promql/print";
import { MARKER_LABELS } from "@/lib/rules/markers";
import type { Exchange } from "./exchange";
import { mapRequest, tryParse } from "./map-request";
import type { QueryApiOptions } from "./options";
import { parseTimeMs } from "./parameters";
import { hasEverHadRule } from "./plan-steps";
import { Notices } from "./store-reader";

const Labels = z.record(z.string(), z.string());
type Labels = z.infer<typeof Labels>;
const SeriesList = Notices.extend({ data: z.array(Labels) });
const ExemplarList = Notices.extend({
  data: z.array(z.looseObject({ seriesLabels: Labels })).nullish(),
});
const LabelList = Notices.extend({ data: z.array(z.string()).nullish() });

/** A list has no points to withhold, so only these causes change it. */
const LISTING_CAUSES = /-on-dropped-label$|^metric-dropped$/;

/** Lists each group of a rule's outputs once, without the marker labels. */
export async function listSeries(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const warnings = await reviewSelectors(exchange, options, []);
  if (!mayListMarkers(exchange, options)) return exchange.relay(undefined, { warnings, infos: [] });

  const answer = await exchange.store.json(exchange.forwarded, SeriesList);
  const series = answer.data.map(withoutMarkers);
  const distinct = new Map(series.map((labels) => [JSON.stringify(labels), labels]));
  exchange.answer(withWarnings({ ...answer, data: [...distinct.values()] }, warnings));
}

export async function listLabels(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const warnings = await reviewSelectors(exchange, options, []);
  if (!mayListMarkers(exchange, options)) return exchange.relay(undefined, { warnings, infos: [] });

  const answer = await exchange.store.json(exchange.forwarded, LabelList);
  const data = (answer.data ?? []).filter((name) => !MARKER_LABELS.includes(name));
  exchange.answer(withWarnings({ ...answer, data }, warnings));
}

export async function listLabelValues(
  exchange: Exchange,
  options: QueryApiOptions,
  label: string,
): Promise<void> {
  const isStored = label !== METRIC_NAME_LABEL && !MARKER_LABELS.includes(label);
  const warnings = isStored ? await reviewSelectors(exchange, options, [label]) : [];
  await exchange.relay({ ...exchange.forwarded, method: "GET" }, { warnings, infos: [] });
}

/** The aggregator moves each exemplar to the output that its series went into. */
export async function listExemplars(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const parsed = tryParse(exchange.parameters.get("query") ?? "");
  const uses = parsed instanceof PromqlError ? [] : analyzeQuery(parsed);
  const selectors = uses.map(({ selector }) => selector);
  if (!mayListMarkers(exchange, options, selectors)) return exchange.relay();

  const answer = await exchange.store.json(exchange.forwarded, ExemplarList);
  const data = (answer.data ?? []).map((series) => {
    return { ...series, seriesLabels: withoutMarkers(series.seriesLabels) };
  });
  exchange.answer({ ...answer, data });
}

/** Records and judges each selector as the query that needs what the listing does. */
async function reviewSelectors(
  exchange: Exchange,
  options: QueryApiOptions,
  labels: string[],
): Promise<string[]> {
  const { parameters, store } = exchange;
  const nowMs = options.clock();
  const endMs = Math.min(parseTimeMs(parameters.get("end")) ?? nowMs, nowMs);
  const startMs = Math.min(parseTimeMs(parameters.get("start")) ?? 0, endMs);
  const times = { startMs, endMs, stepMs: 1 };

  const warnings = new Set<string>();
  for (const selector of selectorsOf(exchange)) {
    if (metricNameOf(selector.matchers) === undefined) continue;
    const expr: Expr = {
      kind: "aggregate",
      op: "group",
      grouping: { mode: "by", labels },
      expr: selector,
    };
    const query = printQuery(expr);
    options.usage.recordQuery(query);
    if (!exchange.wantsMapping) continue;

    const mapping = await mapRequest(options, store.probe, { query, times }, expr);
    for (const harm of mapping.warnings.filter(({ cause }) => LISTING_CAUSES.test(cause))) {
      options.usage.recordHarm(query, harm);
      warnings.add(harm.message);
    }
  }
  return [...warnings];
}

/** False too for a caller who asks to see them. */
function mayListMarkers(
  exchange: Exchange,
  { history }: QueryApiOptions,
  asked = selectorsOf(exchange),
): boolean {
  const selectors = asked.map(({ matchers }) => matchers);
  const namesMarker = selectors.flat().some(({ name }) => MARKER_LABELS.includes(name));
  if (!exchange.wantsMapping || namesMarker) return false;

  const plans = history();
  const metrics = selectors.length > 0 ? selectors.map(metricNameOf) : [undefined];
  return metrics.some((metric) =>
    metric === undefined ? plans.length > 0 : hasEverHadRule(plans, metric),
  );
}

/** Leaves out what does not parse, which the store will refuse. */
function selectorsOf({ parameters }: Exchange): Selector[] {
  return parameters
    .getAll("match[]")
    .map(tryParse)
    .flatMap((parsed) =>
      parsed instanceof PromqlError || parsed.kind !== "selector" ? [] : parsed,
    );
}

function withoutMarkers(labels: Labels): Labels {
  return Object.fromEntries(
    Object.entries(labels).filter(([name]) => !MARKER_LABELS.includes(name)),
  );
}

function withWarnings<Answer extends z.infer<typeof Notices>>(
  answer: Answer,
  added: string[],
): Answer {
  return added.length === 0
    ? answer
    : { ...answer, warnings: [...(answer.warnings ?? []), ...added] };
}
