import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS } from "@/lib/time/duration";

export const GUESSES_PER_MINUTE = 20;
const MAX_PEERS = 10_000;

interface Peer {
  windowStartMs: number;
  wrong: Set<string>;
  proven: Set<string>;
}

/**
 * Limits how many different wrong credentials an address may try. Many clients can share an
 * address, so one that repeats a stale key counts once, and a key that has worked there goes on.
 */
export class GuessThrottle {
  private readonly peers = new Map<string, Peer>();

  constructor(private readonly clock: Clock) {}

  /** Notes an attempt, and says whether its sender may learn the outcome. */
  admit(address: string, fingerprint: string, isRight: boolean): boolean {
    const peer = this.peerAt(address);
    if (peer.proven.has(fingerprint)) return true;
    if (peer.wrong.size >= GUESSES_PER_MINUTE) return false;
    (isRight ? peer.proven : peer.wrong).add(fingerprint);
    return true;
  }

  private peerAt(address: string): Peer {
    const nowMs = this.clock();
    let peer = this.peers.get(address);
    if (!peer) {
      const [oldest] = this.peers.keys();
      if (this.peers.size >= MAX_PEERS) this.peers.delete(oldest);
      peer = { windowStartMs: nowMs, wrong: new Set(), proven: new Set() };
      this.peers.set(address, peer);
    }
    if (nowMs - peer.windowStartMs >= MINUTE_MS) {
      peer.windowStartMs = nowMs;
      peer.wrong.clear();
    }
    return peer;
  }
}
