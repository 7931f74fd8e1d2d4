import { UserError } from "@/lib/errors/user-error";
import { InventoryBuilder } from "@/lib/inventory/inventory-builder";
import type { Inventory } from "@/lib/inventory/inventory";
import { recommend } from "@/lib/recommendations/recommend";
import type { Verdict } from "@/lib/recommendations/recommendation";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { formatDuration } from "@/lib/time/duration";
import { AnalysisCache } from "@/lib/usage/analysis-cache";
import { FileSources } from "@/lib/usage/sources/files";
import { readGrafana } from "@/lib/usage/sources/grafana";
import { withApi, type Endpoint } from "@/lib/usage/sources/json-api";
import type { SourceReading } from "@/lib/usage/sources/source";
import { readStoreRules } from "@/lib/usage/sources/store-rules";
import { QUERY_RETENTION_MS, type UnparsedQuery, type Usage } from "@/lib/usage/usage";
import type { Report } from "./progress";
import { addScrapes, ANY_SCRAPE, EVIDENT_SCRAPE, listScrapes } from "./saved-scrapes";
import { ACTIVE_MS, addStoreSeries } from "./store-series";

export interface AnalysisOptions {
  prometheus?: Endpoint;
  grafana?: Endpoint;
  /** Files and folders of usage. */
  files: string[];
  scrapes: string[];
  keepLabels: string[];
  scrapeIntervalMs?: number;
  nowMs: number;
}

export interface GatheredUsage {
  usages: Usage[];
  failures: Array<{ source: string; error: string }>;
}

export interface Analysis extends GatheredUsage {
  verdicts: Verdict[];
  unparsed: Array<UnparsedQuery & { source: string }>;
}

/** Recommends rules without a server: it only reads. */
export async function runAnalysis(options: AnalysisOptions, report: Report): Promise<Analysis> {
  const inventory = await gatherSeries(options, report);
  return judge(inventory, await gatherUsage(options, report), options);
}

export function judge(
  inventory: Inventory,
  gathered: GatheredUsage,
  { keepLabels, scrapeIntervalMs }: Pick<AnalysisOptions, "keepLabels" | "scrapeIntervalMs">,
): Analysis {
  const { usages } = gathered;
  const analyze = new AnalysisCache(scrapeIntervalMs).startRun();
  const protections = { keepLabels, exemptions: [] };
  const unparsed = usages.flatMap((usage) => {
    const analysis = analyze(usage);
    return "error" in analysis ? { ...usage, error: analysis.error } : [];
  });
  const verdicts = recommend({ inventory, plan: EMPTY_PLAN, usages, protections, analyze });
  return { ...gathered, verdicts, unparsed };
}

export async function gatherUsage(
  {
    prometheus,
    grafana,
    files,
    nowMs,
  }: Pick<AnalysisOptions, "prometheus" | "grafana" | "files" | "nowMs">,
  report: Report,
): Promise<GatheredUsage> {
  const readings: SourceReading[] = await new FileSources(files).read(nowMs);
  if (readings.length > 0) report("Reading files", readings.length, readings.length);
  if (prometheus) readings.push(await readStoreRules(prometheus));
  if (grafana) {
    readings.push(
      ...(await readGrafana(grafana, (done, total) => report("Reading dashboards", done, total))),
    );
  }

  const usages = readings.flatMap((reading) =>
    ("queries" in reading ? reading.queries : [])
      .filter(({ lastSeenAtMs = nowMs }) => nowMs - lastSeenAtMs <= QUERY_RETENTION_MS)
      .map(({ lastSeenAtMs, ...query }) => ({ ...query, source: reading.name })),
  );
  const failures = readings.flatMap((reading) =>
    "error" in reading ? { source: reading.name, error: reading.error } : [],
  );
  return { usages, failures };
}

async function gatherSeries(
  { prometheus, scrapes, files, nowMs }: AnalysisOptions,
  report: Report,
): Promise<Inventory> {
  const builder = new InventoryBuilder();
  if (prometheus) await withApi(prometheus, (api) => addStoreSeries(builder, api, nowMs, report));

  const scrapeFiles =
    prometheus || scrapes.length > 0
      ? await listScrapes(scrapes, ANY_SCRAPE)
      : (await listScrapes(files, EVIDENT_SCRAPE)).filter(({ path }) => EVIDENT_SCRAPE.test(path));
  await addScrapes(builder, scrapeFiles, report);

  const inventory = builder.build();
  if (inventory.size > 0) return inventory;
  throw new UserError(
    prometheus
      ? `the store has no series from the last ${formatDuration(ACTIVE_MS)}; check --prometheus and its tenant`
      : "found no series; name a store with --prometheus URL, or saved scrapes with --scrapes PATH",
  );
}
