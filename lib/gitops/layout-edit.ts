import { ulid } from "ulid";
import { compare, compareRules } from "@/lib/changes/change";
import { UserError } from "@/lib/errors/user-error";
import type { Edition } from "@/lib/rules/edition";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Rule } from "@/lib/rules/rule";
import type { Change } from "@/lib/rules/rulebook";
import type { Segment, SegmentDraft } from "@/lib/segments/segment";
import { checkAgainstOthers, MAX_SEGMENTS } from "@/lib/segments/segment-edits";
import { parseSegmentSelector } from "@/lib/segments/selector";
import { plural } from "@/lib/text/plural";
import { rulesFileOf, SEGMENTS_FILE, type Layout } from "./layout";

/**
 * The one change that makes an edition match a layout. It names only what differs, so that other
 * rule sets keep their ETags, and a team's key can apply a layout that holds every team's files.
 */
export function changeToMatch(layout: Layout, edition: Edition): Required<Change> {
  const wanted = layout.segments ? identify(layout.segments, edition) : edition.segments;
  const wantedIds = new Set(wanted.map(({ id }) => id));
  const removed = edition.segments.filter(({ id }) => !wantedIds.has(id));
  const segments: Change["segments"] = [
    ...removed.map(({ id }): [string, null] => [id, null]),
    ...wanted
      .filter((segment) => compare("", edition.segmentOf(segment.id), segment).length > 0)
      .map((segment): [string, Segment] => [segment.id, segment]),
  ];
  // Only the outcome has to hold, so a value can move from one segment to another.
  const outcome = edition.amend({ version: 0, patches: [], segments });
  for (const segment of wanted) checkAgainstOthers(outcome, segment);

  const sets = new Map<string, Rule[]>(removed.map(({ id }) => [id, []]));
  for (const { segment, rules } of layout.ruleSets) {
    const id = idOf(segment, wanted);
    if (sets.has(id)) {
      throw new UserError(`the rules of "${segment}" are given twice; keep one set`);
    }
    sets.set(id, rules);
  }
  const ruleSets = [...sets].filter(
    ([id, rules]) => compareRules(edition.ruleSetOf(id).rules, rules).length > 0,
  );

  const parts = [
    segments.length > 0 && plural(segments.length, "segment"),
    ruleSets.length > 0 && plural(ruleSets.length, "rule set"),
  ];
  return { summary: `Applied files to ${parts.filter(Boolean).join(" and ")}`, segments, ruleSets };
}

/** Adds the segments that a layout leaves out, so that applying it removes none. */
export function keepingOtherSegments(layout: Layout, edition: Edition): Layout {
  const { segments = [] } = layout;
  const names = new Set(segments.map(({ name }) => name));
  const all = [...edition.segments.filter(({ name }) => !names.has(name)), ...segments];
  if (all.length <= MAX_SEGMENTS) return { ...layout, segments: all };
  throw new UserError(`there can be at most ${MAX_SEGMENTS} segments; remove some first`);
}

/** A segment keeps its id, and so its exemptions and keys, if its name or some of its values stay. */
function identify(drafts: SegmentDraft[], { plan }: Edition): Segment[] {
  const names = new Set<string>();
  for (const { name } of drafts) {
    if (names.has(name)) {
      throw new UserError(`${SEGMENTS_FILE} lists "${name}" twice; keep one of them`);
    }
    names.add(name);
  }
  const unclaimed = new Set(plan.segments.filter(({ name }) => !names.has(name)));
  return drafts.map((draft) => {
    const values = new Set(parseSegmentSelector(draft.selector).values);
    const known =
      plan.segments.find(({ name }) => name === draft.name) ??
      [...unclaimed].find((segment) => segment.values.some((value) => values.has(value)));
    if (known) unclaimed.delete(known);
    return { ...draft, id: known?.id ?? ulid() };
  });
}

function idOf(name: string, segments: readonly Segment[]): string {
  const id = name === DEFAULT_SEGMENT_ID ? name : segments.find((each) => each.name === name)?.id;
  if (id) return id;
  throw new UserError(
    `${rulesFileOf(name)}: there is no segment "${name}"; add it to ${SEGMENTS_FILE}, or remove the file`,
  );
}
