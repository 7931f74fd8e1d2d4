import { z } from "zod";
import { UserError } from "@/lib/errors/user-error";
import type { InventoryBuilder } from "@/lib/inventory/inventory-builder";
import { METRIC_TYPES } from "@/lib/inventory/metadata";
import { METRIC_NAME_LABEL, patternOf } from "@/lib/promql/matchers";
import { printSelector } from "@/lib/promql/print";
import { AGGREGATION_LABEL } from "@/lib/rules/markers";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { RefusedError, type JsonApi } from "@/lib/usage/sources/json-api";
import type { Report } from "./progress";

/** A series counts as active if it had a sample this recently. */
export const ACTIVE_MS = 20 * MINUTE_MS;
/** Few enough to keep each request light on a production store. */
const METRICS_PER_REQUEST = 20;

const Names = z.object({
  data: z.array(z.string()).nullable(),
  warnings: z.array(z.string()).optional(),
});
const SeriesList = Names.extend({ data: z.array(z.record(z.string(), z.string())) });
const Metadata = z.object({ data: z.record(z.string(), z.array(z.object({ type: z.string() }))) });

/** Reads the store's index only, one request at a time: no sample is loaded. */
export async function addStoreSeries(
  builder: InventoryBuilder,
  api: JsonApi,
  nowMs: number,
  report: Report,
): Promise<void> {
  const period = { start: (nowMs - ACTIVE_MS) / SECOND_MS, end: nowMs / SECOND_MS };
  const names = complete(Names, await api.get("/api/v1/label/__name__/values", period)).data ?? [];
  const histograms = await addMetadata(builder, api);

  async function addMetrics(metrics: string[]): Promise<void> {
    const selector = printSelector([
      { name: METRIC_NAME_LABEL, op: "=~", value: patternOf(metrics) },
      { name: AGGREGATION_LABEL, op: "=", value: "" },
    ]);
    const answer = await api.get("/api/v1/series", { "match[]": selector, ...period });
    for (const labels of complete(SeriesList, answer).data) {
      // A classic histogram has no series under the name of its family.
      builder.add(labels, { nativeHistogram: histograms.has(labels[METRIC_NAME_LABEL]) });
    }
  }

  for (let start = 0; start < names.length; start += METRICS_PER_REQUEST) {
    const batch = names.slice(start, start + METRICS_PER_REQUEST);
    // Together they may pass a limit of the store's, or ours, that each alone does not.
    await addMetrics(batch).catch(async () => {
      for (const metric of batch) await addMetrics([metric]);
    });
    report("Reading metrics", start + batch.length, names.length);
  }
}

/** Returns the families that are histograms. Not every store keeps metadata. */
async function addMetadata(builder: InventoryBuilder, api: JsonApi): Promise<Set<string>> {
  const answer = await api.get("/api/v1/metadata").catch((error: unknown) => {
    if (!(error instanceof RefusedError)) throw error;
  });
  const histograms = new Set<string>();
  for (const [family, entries] of Object.entries(Metadata.safeParse(answer).data?.data ?? {})) {
    // Where targets disagree, the type is not known.
    const type = METRIC_TYPES.find((known) => entries.every((entry) => entry.type === known));
    if (type) builder.describe({ family, type, help: "", unit: "" });
    if (type === "histogram" || type === "gaugehistogram") histograms.add(family);
  }
  return histograms;
}

function complete<Answer extends { warnings?: string[] }>(
  schema: z.ZodType<Answer>,
  answer: unknown,
): Answer {
  const parsed = schema.safeParse(answer).data;
  if (!parsed) {
    throw new UserError(
      "--prometheus does not answer as Prometheus does; give the URL before /api/v1",
    );
  }
  if (!parsed.warnings?.length) return parsed;
  throw new UserError(
    `the store may have left series out (${parsed.warnings[0]}); mend that and try again`,
  );
}
