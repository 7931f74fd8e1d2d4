import { join } from "node:path";
import type { Scrape, ScrapedSample } from "@/lib/analysis/exposition";
import { listScrapes, readScrape, EVIDENT_SCRAPE } from "@/lib/analysis/saved-scrapes";
import type { Inventory } from "@/lib/inventory/inventory";
import { InventoryBuilder } from "@/lib/inventory/inventory-builder";

export interface FleetSize {
  apiServers: number;
  nodes: number;
}

type Labels = Record<string, string>;

/** No two nodes run the same pod, and a fleet in which they did would fold far too well. */
const LABELS_OF_ONE_NODE = ["pod", "pod_name", "id", "name"];

/** Copies of the corpus' scrapes. Its dashboards disagree on job names, so the copies take turns. */
export async function buildFleet(
  corpus: string,
  { apiServers, nodes }: FleetSize,
): Promise<Scrape> {
  const fleet: Scrape = { samples: [], metadata: [] };

  async function add(
    name: string,
    copies: number,
    jobs: Labels[],
    ownLabels: string[] = [],
  ): Promise<void> {
    const [file] = await listScrapes([join(corpus, "scrapes", `${name}.prom`)], EVIDENT_SCRAPE);
    const { samples, metadata } = await readScrape(file);
    fleet.metadata.push(...metadata);
    for (let copy = 0; copy < copies; copy++) {
      const host = copies === nodes ? `node-${copy}` : `${name}-${copy}`;
      const target = { cluster: "main", instance: host, ...jobs[copy % jobs.length] };
      const node: Labels = name === "kubelet" || name === "cadvisor" ? { node: host } : {};
      for (const sample of samples) {
        fleet.samples.push(copyOf(sample, { ...target, ...node }, copy, ownLabels));
      }
    }
  }

  await add("apiserver", apiServers, [{ job: "apiserver" }, { job: "kube-apiserver" }]);
  await add("kube-state-metrics", 1, [{ job: "kube-state-metrics" }]);
  await add("node-exporter", nodes, [{ job: "node-exporter" }, { job: "node" }]);
  await add("kubelet", nodes, [{ job: "kubelet", metrics_path: "/metrics" }]);
  const cadvisorJobs = ["cadvisor", "kubelet"].map((job) => ({
    job,
    metrics_path: "/metrics/cadvisor",
  }));
  await add("cadvisor", nodes, cadvisorJobs, LABELS_OF_ONE_NODE);
  return fleet;
}

export function inventoryOf({ samples, metadata }: Scrape): Inventory {
  const builder = new InventoryBuilder();
  for (const { labels } of samples) builder.add(labels);
  for (const entry of metadata) builder.describe(entry);
  return builder.build();
}

function copyOf(
  { labels, value }: ScrapedSample,
  target: Labels,
  copy: number,
  ownLabels: string[],
): ScrapedSample {
  const pairs = Object.entries({ ...labels, ...target })
    .filter(([, text]) => text !== "")
    .map(([name, text]) => [
      name,
      copy > 0 && ownLabels.includes(name) && text !== "/" ? `${text}-${copy}` : text,
    ]);
  return { labels: Object.fromEntries(pairs), value: value * (1 + copy) };
}
