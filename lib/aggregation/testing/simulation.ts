import type { Batch } from "@/lib/delivery/batch";
import { encodeWrite, type Series } from "@/lib/remote-write/write-request";
import { EMPTY_PLAN, type Plan } from "@/lib/rules/plan";
import { Aggregator } from "../aggregator";
import { DEFAULT_TUNING } from "../options";
import type { EngineSettings } from "../parts";
import type { Progress } from "../reports";

interface Options {
  startMs: number;
  plan?: Plan;
  settings?: Partial<EngineSettings>;
  tickMs?: number;
}

/** The real engine in memory, on a clock that the test moves. */
export class Simulation {
  nowMs: number;
  aggregator: Aggregator;
  private batches: Batch[] = [];
  private publishedThroughMs: number;
  private settings: EngineSettings;
  private readonly tickMs: number;

  constructor({ startMs, plan = EMPTY_PLAN, settings, tickMs = 1000 }: Options) {
    this.nowMs = startMs;
    this.tickMs = tickMs;
    this.publishedThroughMs = startMs - 1;
    this.settings = { ...DEFAULT_TUNING, ...settings };
    this.aggregator = new Aggregator((batch) => this.batches.push(batch));
    this.aggregator.resume(startMs, this.settings);
    this.applyPlan(plan);
  }

  /** The write arrives at the present time. */
  write(series: Series[]) {
    return this.writeBody(encodeWrite({ series }));
  }

  writeBody(body: Uint8Array) {
    return this.aggregator.write(this.nowMs, this.aggregator.scan(body));
  }

  applyPlan(plan: Plan) {
    return this.aggregator.follow(this.nowMs, plan);
  }

  advanceTo(timeMs: number) {
    while (this.nowMs < timeMs) {
      this.nowMs = Math.min(this.nowMs + this.tickMs, timeMs);
      let closing;
      do closing = this.aggregator.tick(this.nowMs);
      while (closing.hasMoreDue);
      this.publishedThroughMs = closing.closedThroughMs;
    }
  }

  /** Goes on from a copy of the saved state, as from a checkpoint. */
  reload() {
    const state = structuredClone(this.aggregator.save());
    this.aggregator = new Aggregator((batch) => this.batches.push(batch), state);
  }

  /** Takes no writes until that time, and starts again. */
  restartAt(timeMs: number, settings?: Partial<EngineSettings>) {
    this.reload();
    this.nowMs = timeMs;
    this.settings = { ...this.settings, ...settings };
    this.aggregator.resume(timeMs, this.settings);
  }

  takeBatches(): Batch[] {
    return this.batches.splice(0);
  }

  /** Remote write bodies for the store, to be sent in order. */
  takeBodies(): Buffer[] {
    return this.takeBatches().map(({ body }) => Buffer.from(body));
  }

  progress(): Progress {
    return { publishedThroughMs: this.publishedThroughMs, gaps: this.aggregator.gaps };
  }
}
