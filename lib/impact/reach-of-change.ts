import { isSameRule } from "@/lib/rules/differences";
import type { PlanIndex } from "@/lib/rules/plan";

type Passage = readonly [fromSegmentId: string, toSegmentId: string];

export interface ReachOfChange {
  /** Whether any series passes from one segment to another. */
  movesSeries: boolean;
  /** Where this holds, the two plans cover the same series, so their counts can be compared. */
  affects(metric: string, segmentId: string): boolean;
  /** The segments that held what this one will. */
  originsOf(segmentId: string): string[];
}

export function reachOfChange(was: PlanIndex, willBe: PlanIndex): ReachOfChange {
  const moves = listMoves(was, willBe);
  const trading = new Set(moves.flat());
  const stays = was.segmentIds
    .filter((id) => trading.has(id) && willBe.segmentIds.includes(id))
    .map((id): Passage => [id, id]);
  const changesRule = (metric: string, [from, to]: Passage): boolean =>
    !isSameRule(was.ruleFor(metric, from)?.rule, willBe.ruleFor(metric, to)?.rule);

  // Segments that trade series count together, or what one loses would look like a saving.
  const answers = new Map<string, boolean>();
  function affectsTrading(metric: string): boolean {
    const answer =
      answers.get(metric) ?? [...moves, ...stays].some((each) => changesRule(metric, each));
    answers.set(metric, answer);
    return answer;
  }
  return {
    originsOf: (id) => [id, ...moves.filter(([, to]) => to === id).map(([from]) => from)],
    movesSeries: moves.length > 0,
    affects: (metric, id) =>
      trading.has(id) ? affectsTrading(metric) : changesRule(metric, [id, id]),
  };
}

function listMoves(was: PlanIndex, willBe: PlanIndex): Passage[] {
  const labels = new Set([was, willBe].flatMap(({ plan }) => plan.segmentLabel ?? []));
  const values = [was, willBe].flatMap(({ plan }) => plan.segments.flatMap(({ values }) => values));
  // Under another label, a series of any segment may be in any other.
  const passages =
    labels.size > 1
      ? was.segmentIds.flatMap((from) => willBe.segmentIds.map((to): Passage => [from, to]))
      : values.map((value): Passage => [was.segmentOf(value), willBe.segmentOf(value)]);
  const moves = passages.filter(([from, to]) => from !== to);
  return [...new Map(moves.map((move) => [move.join(" "), move])).values()];
}
