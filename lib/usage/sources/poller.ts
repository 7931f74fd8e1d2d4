import { sep } from "node:path";
import type { Database } from "@/lib/db/database";
import type { Clock } from "@/lib/time/clock";
import { deleteSource, listSources, markSourceFailing, replaceSource } from "../source-store";
import type { SourceId } from "../usage";
import { FileSources } from "./files";
import { readGrafana } from "./grafana";
import type { Endpoint } from "./json-api";
import type { SourceReading } from "./source";
import { readStoreRules } from "./store-rules";

/** Where to look for usage, beside the query API and imports. */
export interface PolledSources {
  paths: string[];
  store: Endpoint | undefined;
  grafana: (Endpoint & { intervalMs: number }) | undefined;
}

/** Keeps the stored usage in step with the sources. */
export class UsagePoller {
  private readonly files: FileSources;
  private readonly saved = new WeakSet<SourceReading>();
  private grafanaReadAtMs = -Infinity;
  private lastPoll: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly sources: PolledSources,
  ) {
    this.files = new FileSources(sources.paths);
  }

  /** Polls take turns. Grafana, which takes a request for each dashboard, waits for its interval. */
  poll({ isUrgent }: { isUrgent: boolean }): Promise<void> {
    const poll = this.lastPoll.then(() => this.readAll(isUrgent));
    // The caller hears of a failure; the next poll only waits for this one to end.
    this.lastPoll = poll.catch(() => undefined);
    return poll;
  }

  private async readAll(isUrgent: boolean): Promise<void> {
    const { store, grafana } = this.sources;
    await this.save("file", await this.files.read(this.clock()));
    await this.save("store", store ? [await readStoreRules(store)] : []);

    if (isUrgent || this.clock() - this.grafanaReadAtMs >= (grafana?.intervalMs ?? 0)) {
      this.grafanaReadAtMs = this.clock();
      await this.save("grafana", grafana ? await readGrafana(grafana) : []);
    }
  }

  /** Also forgets the sources of this kind that are gone. */
  private async save(kind: SourceId["kind"], readings: SourceReading[]): Promise<void> {
    for (const reading of readings) {
      if (this.saved.has(reading)) continue;
      const source = { kind, name: reading.name };
      if ("error" in reading) await markSourceFailing(this.db, source, reading.error);
      else await replaceSource(this.db, source, reading.queries, this.clock());
      this.saved.add(reading);
    }

    const names = new Set(readings.map(({ name }) => name));
    const failed = readings.filter((reading) => "error" in reading).map(({ name }) => name + sep);
    for (const source of await listSources(this.db)) {
      // A folder that cannot be listed may still hold its files.
      const mayExist =
        names.has(source.name) || failed.some((folder) => source.name.startsWith(folder));
      if (source.kind === kind && !mayExist) await deleteSource(this.db, source);
    }
  }
}
