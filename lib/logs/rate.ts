import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import { SEVERITIES, type Severity } from "@/lib/syslog/message";
import { SECOND_MS } from "@/lib/time/duration";
import { RATE_SECONDS, type RatePoint } from "./entry";

/** Where a point counts the lines that have no severity. */
const UNRATED = SEVERITIES.length;

/** The lines of each recent second, by severity. It outlasts the lines themselves. */
export class RateCounter {
  private readonly points: RatePoint[] = [];

  count(atMs: number, priority: number | undefined): void {
    this.pointAt(atMs).counts[priority === undefined ? UNRATED : priority % SEVERITIES.length]++;
  }

  /** With any severities, the others count as none. */
  between(startMs: number, endMs: number, severities: readonly Severity[]): RatePoint[] {
    const isWanted = (index: number): boolean =>
      severities.length === 0 || severities.includes(SEVERITIES[index]);
    const known = new Map(this.points.map(({ atMs, counts }) => [atMs, counts]));
    return emptyPoints(startMs, endMs).map(({ atMs, counts: zeros }) => ({
      atMs,
      counts: (known.get(atMs) ?? zeros).map((count, index) => (isWanted(index) ? count : 0)),
    }));
  }

  private pointAt(atMs: number): RatePoint {
    const latest = this.points[this.points.length - 1];
    if (latest && atMs < latest.atMs + SECOND_MS) return latest;
    const point = emptyPoint(startOfSecond(atMs));
    this.points.push(point);
    // The last one is of the second that has not ended.
    if (this.points.length > RATE_SECONDS + 1) this.points.shift();
    return point;
  }
}

export function countIn(point: RatePoint, severity: Severity | undefined): void {
  point.counts[severity ? SEVERITIES.indexOf(severity) : UNRATED]++;
}

export function startOfSecond(atMs: number): number {
  return atMs - (atMs % SECOND_MS);
}

export function emptyPoints(startMs: number, endMs: number): RatePoint[] {
  const points: RatePoint[] = [];
  for (let atMs = startMs; atMs < endMs; atMs += SECOND_MS) points.push(emptyPoint(atMs));
  return points;
}

function emptyPoint(atMs: number): RatePoint {
  return { atMs, counts: new Array<number>(UNRATED + 1).fill(0) };
}

export function readSince(text: string | null): number {
  if (!text) return 0;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new UserError(`since is ${showValue(text)}; use the endMs of an earlier answer`);
}
