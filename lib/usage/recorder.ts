import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import type { Clock } from "@/lib/time/clock";
import { HOUR_MS, SECOND_MS } from "@/lib/time/duration";
import { forgetQueriesBefore, saveSightings, type Sighting } from "./sighting-store";
import { QUERY_RETENTION_MS, type QueryHarm, type UsageSink } from "./usage";

const FLUSH_INTERVAL_MS = 2 * SECOND_MS;
/** Bounds the memory that waits for a database that is slow or down. */
export const MAX_PENDING_CHARACTERS = 32 * 1024 * 1024;

interface Options {
  db: Database;
  clock: Clock;
  logger: Logger;
}

/** Counts queries in memory and writes them in batches, off the requests' path. */
export class UsageRecorder implements UsageSink {
  private pending = new Map<string, Sighting>();
  private pendingCharacters = 0;
  private discarded = 0;
  private writing: Promise<void> = Promise.resolve();
  private prunedAtMs = -Infinity;
  private readonly timer = setInterval(() => void this.flush(), FLUSH_INTERVAL_MS).unref();

  constructor(private readonly options: Options) {}

  recordQuery(query: string): void {
    this.add({ query, count: 1 });
  }

  recordHarm(query: string, harm: QueryHarm): void {
    this.add({ query, harm, count: 1 });
  }

  /** Never rejects: a batch that fails is logged and waits for the next flush. */
  flush(): Promise<void> {
    this.writing = this.writing.then(() => this.write());
    return this.writing;
  }

  stop(): Promise<void> {
    clearInterval(this.timer);
    return this.flush();
  }

  private add(sighting: Sighting): void {
    const key = JSON.stringify([sighting.query, sighting.harm?.metric, sighting.harm?.cause]);
    const known = this.pending.get(key);
    if (known) {
      known.count += sighting.count;
    } else if (this.pendingCharacters + key.length > MAX_PENDING_CHARACTERS) {
      this.discarded += sighting.count;
    } else {
      this.pending.set(key, sighting);
      this.pendingCharacters += key.length;
    }
  }

  private async write(): Promise<void> {
    const { db, clock, logger } = this.options;
    if (this.discarded > 0) {
      logger.warn({ discarded: this.discarded }, "queries went unrecorded: the queue was full");
      this.discarded = 0;
    }
    const batch = [...this.pending.values()];
    this.pending = new Map();
    this.pendingCharacters = 0;

    try {
      const nowMs = clock();
      if (nowMs - this.prunedAtMs >= HOUR_MS) {
        await forgetQueriesBefore(db, nowMs - QUERY_RETENTION_MS);
        this.prunedAtMs = nowMs;
      }
      if (batch.length > 0) await saveSightings(db, batch, nowMs);
    } catch (error) {
      logger.error({ err: error }, "could not save query usage; trying again");
      for (const sighting of batch) this.add(sighting);
    }
  }
}
