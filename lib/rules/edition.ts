import { UserError } from "@/lib/errors/user-error";
import type { Segment } from "@/lib/segments/segment";
import { parseSegmentSelector } from "@/lib/segments/selector";
import { DEFAULT_SEGMENT_ID, EMPTY_PLAN, type Plan } from "./plan";
import type { Rule } from "./rule";
import { applyPatch, type RulePatch } from "./rule-patch";

export interface RuleSet {
  rules: Rule[];
  /** Changes with every write to this segment's rules, and with nothing else. */
  etag: string;
}

/** One step in the log of changes, by segment id. A null segment is a deleted one. */
export interface Amendment {
  version: number;
  patches: Array<[segmentId: string, patch: RulePatch, writtenIn?: number]>;
  segments: Array<[segmentId: string, segment: Segment | null]>;
}

interface PlacedSegment {
  segment: Segment;
  label: string;
  values: string[];
}

const NO_RULES: RuleSet = { rules: [], etag: '"0"' };

/** The segments and rule sets as of one version. Editions share whatever did not change. */
export class Edition {
  static readonly EMPTY = new Edition(EMPTY_PLAN.version, new Map(), new Map());
  readonly plan: Plan;

  private constructor(
    version: number,
    private readonly placed: ReadonlyMap<string, PlacedSegment>,
    private readonly ruleSets: ReadonlyMap<string, RuleSet>,
  ) {
    const segments = [...placed.values()];
    this.plan = {
      version,
      segmentLabel: segments.at(0)?.label ?? null,
      segments: segments.map(({ segment, values }) => ({
        id: segment.id,
        name: segment.name,
        values,
        fallbackToDefault: segment.fallback_to_default,
        rules: this.ruleSetOf(segment.id).rules,
      })),
      defaultRules: this.ruleSetOf(DEFAULT_SEGMENT_ID).rules,
    };
  }

  /** All but the default segment. */
  get segments(): Segment[] {
    return Array.from(this.placed.values(), ({ segment }) => segment);
  }

  segmentOf(segmentId: string): Segment | undefined {
    return this.placed.get(segmentId)?.segment;
  }

  /** The default segment's name is its id. */
  nameOf(segmentId: string): string {
    return this.segmentOf(segmentId)?.name ?? segmentId;
  }

  ruleSetOf(segmentId: string): RuleSet {
    return this.ruleSets.get(segmentId) ?? NO_RULES;
  }

  /** The id of the segment that a request names by id or by name. No name means the default. */
  resolveSegment(reference: string | null | undefined): string {
    if (!reference || reference === DEFAULT_SEGMENT_ID) return DEFAULT_SEGMENT_ID;
    if (this.placed.has(reference)) return reference;
    const named = this.segments.find((segment) => segment.name === reference);
    if (named) return named.id;
    throw new UserError(
      `there is no segment ${JSON.stringify(reference)}; GET /aggregations/rules/segments lists them`,
      404,
    );
  }

  amend({ version, patches, segments }: Amendment): Edition {
    const placed = new Map(this.placed);
    for (const [id, segment] of segments) {
      if (segment) placed.set(id, { segment, ...parseSegmentSelector(segment.selector) });
      else placed.delete(id);
    }
    const ruleSets = new Map(this.ruleSets);
    for (const [id, patch, writtenIn = version] of patches) {
      ruleSets.set(id, {
        rules: applyPatch(this.ruleSetOf(id).rules, patch),
        etag: `"${writtenIn}"`,
      });
    }
    return new Edition(version, placed, ruleSets);
  }
}
