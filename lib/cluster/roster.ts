import { addCensuses } from "@/lib/aggregation/census";
import type { Census, ClusterMember, Progress } from "@/lib/aggregation/reports";
import type { Clock } from "@/lib/time/clock";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import type { NodeReport, PartitionReport } from "./report";

/** Reports come every second, so after this long something is amiss. */
const SILENCE_MS = 2 * SECOND_MS;
/** A silent node is shown as such for this long, and then forgotten. */
const REMEMBERED_MS = MINUTE_MS;

type Heard<Report> = Report & { heardAtMs: number };

/** The cluster as its nodes' reports show it. It decides nothing: Kafka says who owns what. */
export class Roster {
  private readonly nodes = new Map<string, Heard<NodeReport>>();
  private readonly partitions = new Map<number, Heard<Required<PartitionReport>>>();

  constructor(
    private readonly partitionCount: number,
    private readonly clock: Clock,
  ) {}

  note(report: NodeReport): void {
    const heardAtMs = this.clock();
    this.nodes.set(report.id, { ...report, heardAtMs });
    for (const [id, node] of this.nodes) {
      if (heardAtMs - node.heardAtMs > REMEMBERED_MS) this.forget(id);
    }

    for (const part of report.partitions) {
      const known = this.partitions.get(part.partition);
      // A former owner may still be talking of the past.
      if (known && (known.publishedThroughMs ?? 0) > (part.publishedThroughMs ?? 0)) continue;
      this.partitions.set(part.partition, {
        ...part,
        rules: part.rules ?? known?.rules ?? [],
        heardAtMs,
      });
    }
  }

  forget(nodeId: string): void {
    this.nodes.delete(nodeId);
  }

  get reports(): NodeReport[] {
    return [...this.nodes.values()];
  }

  /** Those that nobody is reporting on, as between two owners. */
  get orphans(): number[] {
    const all = Array.from({ length: this.partitionCount }, (_, partition) => partition);
    return all.filter((partition) => this.isSilent(this.partitions.get(partition)));
  }

  /** Of the partition that is furthest behind. */
  get lagMs(): number {
    const heard = [...this.partitions.values()];
    const current = heard.filter(({ heardAtMs }) => this.clock() - heardAtMs < REMEMBERED_MS);
    return Math.max(0, ...current.map(({ lagMs }) => lagMs));
  }

  /** Undefined until every partition has been heard of. */
  progress(): Progress | undefined {
    const parts = [...this.partitions.values()];
    const times = parts.flatMap(({ publishedThroughMs }) => publishedThroughMs ?? []);
    if (times.length < this.partitionCount) return undefined;
    return { publishedThroughMs: Math.min(...times), gaps: parts.flatMap(({ gaps }) => gaps) };
  }

  /** Each series is in one partition, so the counts add up. */
  census(): Census {
    return addCensuses([...this.partitions.values()]);
  }

  members(): ClusterMember[] {
    const members = [...this.nodes.values()].map((node): ClusterMember => {
      const { id, name, problem, partitions, heardAtMs } = node;
      const silentMs = this.clock() - heardAtMs;
      return {
        id,
        name,
        partitions: partitions.map(({ partition }) => partition),
        series: addCensuses(partitions).segments.reduce((sum, { received }) => sum + received, 0),
        problem:
          silentMs > 2 * SILENCE_MS
            ? `It has been silent for ${Math.round(silentMs / SECOND_MS)} seconds`
            : problem,
      };
    });
    return members.sort((one, other) => one.name.localeCompare(other.name));
  }

  private isSilent(report: { heardAtMs: number } | undefined): boolean {
    return !report || this.clock() - report.heardAtMs > SILENCE_MS;
  }
}
