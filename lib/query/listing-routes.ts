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
import { hasRule, indexOf } from "./regions";
import { Notices } from "./store-reader";

const SeriesList = Notices.extend({ data: z.array(z.record(z.string(), z.string())) });
const LabelList = Notices.extend({ data: z.array(z.string()).nullish() });

/** A list has no points to withhold, so only these causes change it. */
const LISTING_CAUSES = /-on-dropped-label$|^metric-dropped$/;

/** Lists each group of a rule's outputs once, without the marker labels. */
export async function listSeries(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const warnings = await reviewSelectors(exchange, options, []);
  if (!mayListMarkers(exchange, options)) return exchange.relay(undefined, { warnings, infos: [] });

  const answer = await exchange.store.json(exchange.forwarded, SeriesList);
  const distinct = new Map(
    answer.data.map((labels) => {
      const pairs = Object.entries(labels).filter(([name]) => !MARKER_LABELS.includes(name));
      return [JSON.stringify(pairs), Object.fromEntries(pairs)];
    }),
  );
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

/** Exemplars belong to raw series, and are not stored where those are not. */
export async function listExemplars(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const parsed = tryParse(exchange.parameters.get("query") ?? "");
  const plan = options.history().at(-1)?.plan;
  const warnings = new Set<string>();
  if (plan && exchange.wantsMapping && !(parsed instanceof PromqlError)) {
    const index = indexOf(plan);
    for (const { metric = "" } of analyzeQuery(parsed)) {
      const treatments = index.segmentIds.map((id) => index.treatmentOf(metric, id));
      const rule = treatments.find(({ storesRaw }) => !storesRaw)?.rule;
      if (!rule) continue;
      warnings.add(
        `Metricfold: ${metric}: the rule "${rule.metric}" stores no raw series, and so no exemplars. Remove the rule to keep them.`,
      );
    }
  }
  await exchange.relay(undefined, { warnings: [...warnings], infos: [] });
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
function mayListMarkers(exchange: Exchange, { history }: QueryApiOptions): boolean {
  const selectors = selectorsOf(exchange).map(({ matchers }) => matchers);
  const namesMarker = selectors.flat().some(({ name }) => MARKER_LABELS.includes(name));
  if (!exchange.wantsMapping || namesMarker) return false;

  const plans = history().map(({ plan }) => ({ index: indexOf(plan) }));
  const metrics = selectors.length > 0 ? selectors.map(metricNameOf) : [undefined];
  return metrics.some((metric) =>
    plans.some((plan) => metric === undefined || hasRule(metric, plan)),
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

function withWarnings<Answer extends z.infer<typeof Notices>>(
  answer: Answer,
  added: string[],
): Answer {
  return added.length === 0
    ? answer
    : { ...answer, warnings: [...(answer.warnings ?? []), ...added] };
}
