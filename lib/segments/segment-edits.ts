import { UserError } from "@/lib/errors/user-error";
import type { Edition } from "@/lib/rules/edition";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Edit } from "@/lib/rules/rulebook";
import { plural } from "@/lib/text/plural";
import type { Segment, SegmentDraft } from "./segment";
import { parseSegmentSelector } from "./selector";

export const MAX_SEGMENTS = 1000;

export function createSegment(segment: Segment): Edit {
  return (edition) => {
    if (edition.segments.length >= MAX_SEGMENTS) {
      throw new UserError(`there can be at most ${MAX_SEGMENTS} segments; remove one first`);
    }
    checkAgainstOthers(edition, segment);
    return { summary: `Added the segment ${segment.name}`, segments: [[segment.id, segment]] };
  };
}

/** Without a reference, the draft is for the one segment that its selector overlaps. */
export function updateSegment(reference: string | undefined, draft: SegmentDraft): Edit {
  return (edition) => {
    const { id } = findSegment(edition, reference || findOverlapped(edition, draft));
    const segment = { ...draft, id };
    checkAgainstOthers(edition, segment);
    return { summary: `Changed the segment ${segment.name}`, segments: [[id, segment]] };
  };
}

export function deleteSegment(reference: string | undefined): Edit {
  return (edition) => {
    const { id, name } = findSegment(edition, reference);
    const { rules } = edition.ruleSetOf(id);
    if (rules.length > 0) {
      throw new UserError(
        `the segment "${name}" has ${plural(rules.length, "rule")}; remove those first`,
        409,
      );
    }
    return { summary: `Removed the segment ${name}`, segments: [[id, null]] };
  };
}

function findSegment(edition: Edition, reference: string | undefined): Segment {
  const id = edition.resolveSegment(reference);
  const segment = edition.segments.find((candidate) => candidate.id === id);
  if (!segment) throw new UserError("name a segment other than the default one with ?segment=ID");
  return segment;
}

function findOverlapped({ plan }: Edition, draft: SegmentDraft): string | undefined {
  const wanted = new Set(parseSegmentSelector(draft.selector).values);
  const overlapped = plan.segments.filter(({ values }) =>
    values.some((value) => wanted.has(value)),
  );
  return overlapped.length === 1 ? overlapped[0].id : undefined;
}

export function checkAgainstOthers({ plan }: Edition, segment: Segment): void {
  const { label, values } = parseSegmentSelector(segment.selector);
  const others = plan.segments.filter(({ id }) => id !== segment.id);
  const refuse = (problem: string, status?: number): never => {
    throw new UserError(`the segment "${segment.name}": ${problem}`, status);
  };

  if (segment.name === DEFAULT_SEGMENT_ID || others.some(({ name }) => name === segment.name)) {
    refuse("that name is taken; choose another");
  }
  if (others.length > 0 && label !== plan.segmentLabel) {
    refuse(
      `selector uses the label "${label}"; use "${plan.segmentLabel}", as the other segments do`,
    );
  }
  const wanted = new Set(values);
  for (const other of others) {
    const shared = other.values.find((value) => wanted.has(value));
    if (shared !== undefined) {
      refuse(
        `selector claims "${shared}", which belongs to "${other.name}"; remove it from one of them`,
      );
    }
  }
}
