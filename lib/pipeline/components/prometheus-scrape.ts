import { defineComponent } from "../component";
import { SCRAPE, targetOf, type ScrapeArgs } from "../scrape/scrape-block";
import { Scraper, type ScrapeJob } from "../scrape/scraper";
import { count, trouble } from "../status";
import { createClient } from "./client-block";

/** New targets start this far apart, or closer if the interval has no room for that. */
const STAGGER_MS = 50;
const MAX_LISTED_TARGETS = 50;

export const prometheusScrape = defineComponent({
  name: "prometheus.scrape",
  shape: SCRAPE,
  keep: () => ({ scrapes: 0, failures: 0, samples: 0 }),

  async start(firstArgs, { id, kept, clock }) {
    const job: ScrapeJob = {
      args: firstArgs,
      client: createClient(firstArgs),
      clock,
      counts: kept,
    };
    const scrapers = new Map<string, Scraper>();
    const stopAll = (): Promise<unknown> =>
      Promise.all([...scrapers.values()].map((scraper) => scraper.stop()));

    /** A target that stays keeps its series, and one that goes has them marked stale. */
    async function update(args: ScrapeArgs): Promise<void> {
      const client = createClient(args);
      await stopAll();
      await job.client.close();
      const targets = args.targets.map((given) => targetOf(given, args, id));
      const wanted = new Map(
        targets.map((target) => [JSON.stringify([target.url, target.labels]), target]),
      );
      for (const [key, scraper] of scrapers) {
        if (wanted.has(key)) continue;
        scraper.markStale();
        scrapers.delete(key);
      }

      Object.assign(job, { args, client });
      const stepMs = Math.min(STAGGER_MS, args.scrape_interval / wanted.size);
      for (const [index, [key, target]] of [...wanted].entries()) {
        const scraper = scrapers.get(key) ?? new Scraper(target, job);
        scrapers.set(key, scraper);
        scraper.target = target;
        scraper.start((index + 1) * stepMs);
      }
    }

    await update(firstArgs);
    return {
      update,
      async stop() {
        await stopAll();
        await job.client.close();
      },
      report() {
        const all = [...scrapers.values()];
        return {
          warning: all.find((scraper) => scraper.failure)?.failure,
          details: all
            .slice(0, MAX_LISTED_TARGETS)
            .map((scraper) => [scraper.target.labels.instance, stateOf(scraper)]),
          metrics: [
            count("prometheus_scrape_samples_total", "Samples", kept.samples),
            count("prometheus_scrape_targets", "Targets", all.length),
            count("prometheus_scrape_scrapes_total", "Scrapes", kept.scrapes),
            trouble("prometheus_scrape_failed_scrapes_total", "Failed scrapes", kept.failures),
          ],
        };
      },
    };
  },
});

function stateOf({ isUp }: Scraper): string {
  if (isUp === undefined) return "not yet scraped";
  return isUp ? "up" : "down";
}
