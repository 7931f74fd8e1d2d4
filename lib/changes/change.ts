import { listDifferences } from "@/lib/rules/differences";
import type { Rule } from "@/lib/rules/rule";

export const SUBJECTS = ["rules", "segments", "exemptions", "config"] as const;
export type Subject = (typeof SUBJECTS)[number];

/** Who made a change, and when. */
export interface Stamp {
  author: string;
  atMs: number;
}

/** One rule, segment, exemption or config. Without `before` it is new, and without `after` gone. */
export interface Difference<Value = object> {
  /** The metric, the segment's name, "config", or `RULE_ORDER`. */
  name: string;
  before?: Value;
  after?: Value;
}

/** Names the difference of two rule sets whose common rules stand in another order. */
const RULE_ORDER = "(order of the rules)";

export interface DifferenceCounts {
  added: number;
  changed: number;
  removed: number;
}

/** One entry of the history. A change to several segments has one for each. */
export interface ChangeEntry extends Stamp, DifferenceCounts {
  id: number;
  subject: Subject;
  /** Absent for the config, which bears on every segment. */
  segmentId?: string;
  /** Its latest name, also once it is gone. */
  segmentName?: string;
  summary: string;
  /** For rules and segments: the version that it made, by which a rule set is restored. */
  version?: number;
}

export interface ChangeDetail extends ChangeEntry {
  differences: Difference[];
  /** For rules: the segment's whole set on either side. */
  rules?: { before: Rule[]; after: Rule[] };
}

/** No difference if the two are the same, whatever the order of their fields. */
export function compare<Value>(
  name: string,
  before: Value | undefined,
  after: Value | undefined,
): Difference<Value>[] {
  return before === after || spell(before) === spell(after) ? [] : [{ name, before, after }];
}

export function compareRules(before: readonly Rule[], after: readonly Rule[]): Difference[] {
  const sharedOrder = (rules: readonly Rule[], others: readonly Rule[]): string[] => {
    const shared = new Set(others.map(({ metric }) => metric));
    return rules.map(({ metric }) => metric).filter((metric) => shared.has(metric));
  };
  return [
    ...listDifferences(before, after).map(({ metric, from, to }) => ({
      name: metric,
      before: from,
      after: to,
    })),
    ...compare(RULE_ORDER, sharedOrder(before, after), sharedOrder(after, before)),
  ];
}

/** The fields that differ, but for those that only repeat the name, and the id, which tells a reader nothing. */
export function compareFields({ name, before, after }: Difference): Difference<unknown>[] {
  if (name === RULE_ORDER) return [];
  const olds = new Map<string, unknown>(Object.entries(before ?? {}));
  const news = new Map<string, unknown>(Object.entries(after ?? {}));
  const isName = (field: string): boolean =>
    (field === "metric" || field === "name") && !(before && after);
  return [...new Set([...olds.keys(), ...news.keys()])]
    .filter((field) => field !== "id" && !isName(field))
    .flatMap((field) => compare(field, olds.get(field), news.get(field)));
}

export function countDifferences(differences: readonly Difference[]): DifferenceCounts {
  const added = differences.filter(({ before }) => !before).length;
  const removed = differences.filter(({ after }) => !after).length;
  return { added, changed: differences.length - added - removed, removed };
}

function spell(value: unknown): string | undefined {
  return JSON.stringify(value, (_, part: unknown) => {
    if (typeof part !== "object" || part === null || Array.isArray(part)) return part;
    return Object.fromEntries(
      Object.entries(part).sort(([one], [other]) => (one < other ? -1 : 1)),
    );
  });
}
