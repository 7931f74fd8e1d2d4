import { lookupService } from "node:dns/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS } from "@/lib/time/duration";

const MAX_ADDRESSES = 10_000;
const KEEP_MS = 10 * MINUTE_MS;
const PATIENCE_MS = 500;
/** Each takes one of Node's four helper threads, which files need too. */
const MAX_LOOKUPS = 2;

interface Known {
  name: string | undefined;
  expiresAtMs: number;
  firstAnswer: Promise<void> | undefined;
}

/** Reverse DNS that holds up only a new sender, and that briefly. */
export class HostNames {
  private readonly known = new Map<string, Known>();
  private lookups = 0;

  constructor(private readonly clock: Clock) {}

  nameOf(address: string): string | undefined {
    return this.known.get(address)?.name;
  }

  /** Starts a look-up if one is due. Gives a promise while the first answer is worth waiting for. */
  learn(address: string): Promise<void> | undefined {
    const earlier = this.known.get(address);
    const isFresh = earlier !== undefined && earlier.expiresAtMs > this.clock();
    if (isFresh || this.lookups >= MAX_LOOKUPS) return earlier?.firstAnswer;

    const known: Known = {
      name: earlier?.name,
      expiresAtMs: this.clock() + KEEP_MS,
      firstAnswer: undefined,
    };
    this.known.delete(address);
    this.known.set(address, known);
    if (this.known.size > MAX_ADDRESSES) this.known.delete(this.known.keys().next().value ?? "");

    const answered = this.lookUp(address, known);
    if (earlier) return undefined;
    known.firstAnswer = Promise.race([answered, sleep(PATIENCE_MS)]).then(() => {
      known.firstAnswer = undefined;
    });
    return known.firstAnswer;
  }

  private async lookUp(address: string, known: Known): Promise<void> {
    this.lookups++;
    const answer = await lookupService(address, 0).catch(() => undefined);
    this.lookups--;
    known.name = answer?.hostname === address ? undefined : answer?.hostname;
  }
}
