import { z } from "zod";
import type { SegmentDifferences } from "@/lib/changes/plan-changes";
import { parseWith } from "@/lib/errors/schema-problems";
import { placeError, UserError } from "@/lib/errors/user-error";
import type { Impact } from "@/lib/impact/impact";
import { parseRules } from "@/lib/rules/parse-rules";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import { SegmentSchema, type SegmentDraft } from "@/lib/segments/segment";
import { MAX_SEGMENTS } from "@/lib/segments/segment-edits";
import { parseSegmentSelector } from "@/lib/segments/selector";

export const SEGMENTS_FILE = "segments.json";

/** Segments and rules as a repository holds them. What it leaves out stays as it is. */
export interface Layout {
  /** All but the default segment. */
  segments?: SegmentDraft[];
  ruleSets: Array<{ segment: string; rules: Rule[] }>;
}

/** What applying a layout would do. */
export interface LayoutPreview {
  changes: SegmentDifferences[];
  /** Absent if nothing differs. */
  impact?: Impact;
}

export const LayoutSchema = z.strictObject(
  {
    segments: z.array(z.unknown(), "use a list of segments").optional(),
    ruleSets: z
      .array(
        z.strictObject(
          {
            segment: z.string("give the segment's name"),
            rules: z.array(z.unknown(), "use a list of rules"),
          },
          "use an object with segment and rules",
        ),
        "use a list",
      )
      .max(MAX_SEGMENTS + 1, `list at most ${MAX_SEGMENTS + 1}`)
      .default([]),
  },
  'use an object, such as {"ruleSets": [{"segment": "default", "rules": []}]}',
);

export function parseLayout(upload: unknown): Layout {
  const { segments, ruleSets } = parseWith(LayoutSchema, upload, "the layout");
  return {
    segments: segments && parseSegmentList(segments),
    ruleSets: ruleSets.map(({ segment, rules }) => ({
      segment,
      rules: within(rulesFileOf(segment), () => parseRules(rules)),
    })),
  };
}

export function parseSegmentList(upload: unknown): SegmentDraft[] {
  if (!Array.isArray(upload) || upload.length > MAX_SEGMENTS) {
    throw new UserError(`use a list of at most ${MAX_SEGMENTS} segments, or [] for none`);
  }
  return upload.map((entry, index) => {
    const place = `segment ${index + 1}`;
    const draft = parseWith(SegmentSchema, entry, place);
    within(place, () => parseSegmentSelector(draft.selector));
    return draft;
  });
}

export function rulesFileOf(segmentName: string): string {
  return segmentName === DEFAULT_SEGMENT_ID ? "rules.json" : `rules-${segmentName}.json`;
}

/** The segment whose rules a file holds, if it is such a file. */
export function segmentOfFile(fileName: string): string | undefined {
  return fileName === "rules.json" ? DEFAULT_SEGMENT_ID : /^rules-(.+)\.json$/.exec(fileName)?.[1];
}

function within<Result>(place: string, parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    throw placeError(place, error);
  }
}
