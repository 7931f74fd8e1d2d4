import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { DemoContract } from "@/lib/dispatch/contracts";
import { messageOf } from "@/lib/errors/user-error";
import { SECOND_MS } from "@/lib/time/duration";
import { DemoClient } from "./client";
import { TEAMS } from "./company";
import { Fleet } from "./fleet";
import { AD_HOC_QUERIES, liveQueries, usageFiles } from "./usage";

/** A share of the targets is scraped each second, so each target every 15 seconds. */
const SCRAPE_SHARES = 15;
const POD_RESTART_EVERY_SECONDS = 20;
const POD_REPLACEMENT_EVERY_SECONDS = 45;
const QUERY_INTERVAL_MS = 3 * SECOND_MS;
const SEGMENTS_PATH = "/aggregations/rules/segments";

/** Runs a simulated company against Metricfold's two ports. Returns the function that stops it. */
export async function startDemo(
  target: DemoContract["config"],
  logger: Logger,
): Promise<() => void> {
  const client = new DemoClient(target);
  const fleet = new Fleet();
  const query = (text: string): Promise<unknown> =>
    client.get(`/api/v1/query?query=${encodeURIComponent(text)}`);

  // Usage comes before samples, or the first recommendations would call every metric unused.
  await createSegments(client);
  for (const [name, content] of usageFiles()) {
    await client.post(`/api/usage/import?name=${encodeURIComponent(name)}`, content);
  }
  // Rules from an earlier run may refuse one of these, which is no reason not to start.
  await Promise.allSettled(AD_HOC_QUERIES.map(query));
  for (let share = 0; share < SCRAPE_SHARES; share++) {
    const metadata = share === 0 ? fleet.metadata : [];
    await client.write({ series: fleet.scrape(Date.now(), share, SCRAPE_SHARES), metadata });
  }

  const stopping = new AbortController();
  async function repeat(
    intervalMs: number,
    work: (turn: number) => Promise<unknown>,
  ): Promise<void> {
    for (let turn = 1; !stopping.signal.aborted; turn++) {
      await sleep(intervalMs - (Date.now() % intervalMs));
      await work(turn).catch((error: unknown) => logger.info(messageOf(error)));
    }
  }
  const queries = liveQueries();
  void repeat(SECOND_MS, (second) => sendSamples(client, fleet, second));
  void repeat(QUERY_INTERVAL_MS, (turn) => query(queries[turn % queries.length]));
  return () => stopping.abort();
}

/** Segments from an earlier run stay as the user left them. */
async function createSegments(client: DemoClient): Promise<void> {
  const existing = (await client.get(SEGMENTS_PATH)) as unknown[];
  if (existing.length > 0) return;
  for (const name of TEAMS) {
    await client.post(SEGMENTS_PATH, { name, selector: `{team="${name}"}` });
  }
}

async function sendSamples(client: DemoClient, fleet: Fleet, second: number): Promise<void> {
  if (second % POD_RESTART_EVERY_SECONDS === 0) fleet.restartPod();
  const markers = second % POD_REPLACEMENT_EVERY_SECONDS === 0 ? fleet.replacePod(Date.now()) : [];
  const share = second % SCRAPE_SHARES;
  await client.write({
    series: [...markers, ...fleet.scrape(Date.now(), share, SCRAPE_SHARES)],
    metadata: share === 0 ? fleet.metadata : [],
  });
}
