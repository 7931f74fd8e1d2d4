import type { LabelPairs } from "@/lib/series/label-pairs";

interface Election {
  replicaPair: number;
  heardAtMs: number;
}

/** By the pair of the cluster label. */
export type ReplicasState = Map<number, Election>;

/** Listens to one replica of each HA cluster: the first to write, until it falls silent. */
export class Replicas {
  constructor(
    private readonly pairs: LabelPairs,
    private readonly elections: ReplicasState = new Map(),
  ) {}

  isElected(clusterPair: number, replicaPair: number, atMs: number): boolean {
    const election = this.elections.get(clusterPair);
    if (!election) {
      this.pairs.retain(clusterPair);
      this.pairs.retain(replicaPair);
      this.elections.set(clusterPair, { replicaPair, heardAtMs: atMs });
      return true;
    }
    if (election.replicaPair !== replicaPair) return false;
    election.heardAtMs = atMs;
    return true;
  }

  /** Keeps those that are elected from counting as silent. */
  vouchFor(replicas: ReadonlyArray<[cluster: string, replica: string]>, atMs: number): void {
    const alive = new Set(replicas.map((names) => JSON.stringify(names)));
    for (const [clusterPair, election] of this.elections) {
      const names = [clusterPair, election.replicaPair].map((pair) => this.pairs.valueOf(pair));
      if (alive.has(JSON.stringify(names))) election.heardAtMs = atMs;
    }
  }

  /** The next replica of these clusters to write takes over. */
  dismissSilentSince(sinceMs: number): void {
    for (const [clusterPair, { replicaPair, heardAtMs }] of this.elections) {
      if (heardAtMs >= sinceMs) continue;
      this.elections.delete(clusterPair);
      this.pairs.release(clusterPair);
      this.pairs.release(replicaPair);
    }
  }

  /** A replica could not be heard while we took no writes. */
  excuseSilence(untilMs: number): void {
    for (const election of this.elections.values()) election.heardAtMs = untilMs;
  }

  save(): ReplicasState {
    return this.elections;
  }
}
