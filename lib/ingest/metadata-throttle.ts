import type { MetricMetadata } from "@/lib/inventory/metadata";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS } from "@/lib/time/duration";

const MAX_REMEMBERED = 100_000;

/** Some protocols repeat their metadata in every request. Once a minute is enough for the store. */
export class MetadataThrottle {
  private readonly recent = new Set<string>();
  private forgotAtMs = -Infinity;

  constructor(private readonly clock: Clock) {}

  isDue({ family, type }: MetricMetadata): boolean {
    const nowMs = this.clock();
    if (nowMs - this.forgotAtMs >= MINUTE_MS || this.recent.size >= MAX_REMEMBERED) {
      this.recent.clear();
      this.forgotAtMs = nowMs;
    }
    const key = `${type} ${family.slice(0, 256)}`;
    if (this.recent.has(key)) return false;
    this.recent.add(key);
    return true;
  }
}
