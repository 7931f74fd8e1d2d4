import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import { storable } from "@/lib/db/storable";
import type { Clock } from "@/lib/time/clock";
import { HOUR_MS, SECOND_MS } from "@/lib/time/duration";
import { SIGHTING_LIMIT, trimSightings } from "./sighting-limit";
import { forgetQueriesBefore, saveSightings, type Sighting } from "./sighting-store";
import { QUERY_RETENTION_MS, type QueryHarm, type UsageSink } from "./usage";

const FLUSH_INTERVAL_MS = 2 * SECOND_MS;
/** Bounds the memory that waits for a database that is slow or down. */
const MAX_PENDING_CHARACTERS = 32 * 1024 * 1024;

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
  /** What has been added since the last trim. */
  private untrimmed = { rows: 0, characters: 0 };
  private readonly timer = setInterval(() => void this.flush(), FLUSH_INTERVAL_MS).unref();

  constructor(private readonly options: Options) {}

  recordQuery(query: string): void {
    this.add({ query: storable(query), count: 1 });
  }

  recordHarm(query: string, harm: QueryHarm): void {
    this.add({
      query: storable(query),
      harm: { ...harm, message: storable(harm.message) },
      count: 1,
    });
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
        await this.trim();
        this.prunedAtMs = nowMs;
      } else if (this.mayBeOverLimit()) {
        await this.trim();
      }
      if (batch.length === 0) return;
      for (const { query } of await saveSightings(db, batch, nowMs)) {
        this.untrimmed.rows++;
        this.untrimmed.characters += query.length;
      }
    } catch (error) {
      logger.error({ err: error }, "could not save query usage; trying again");
      for (const sighting of batch) this.add(sighting);
    }
  }

  /** A trim sorts both tables, so it waits until they have grown by a tenth of the limit. */
  private mayBeOverLimit(): boolean {
    const { rows, characters } = this.untrimmed;
    return rows >= SIGHTING_LIMIT.rows / 10 || characters >= SIGHTING_LIMIT.characters / 10;
  }

  private async trim(): Promise<void> {
    const { db, logger } = this.options;
    const forgotten = await trimSightings(db, SIGHTING_LIMIT);
    this.untrimmed = { rows: 0, characters: 0 };
    if (forgotten > 0) logger.warn({ forgotten }, "too many distinct queries: forgot the rarest");
  }
}
