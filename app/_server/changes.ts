import type { KeyRecord } from "@/lib/auth/keyring";
import { permits, type Scope } from "@/lib/auth/scopes";
import { SUBJECTS, type ChangeEntry, type Subject } from "@/lib/changes/change";
import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import type { Rulebook } from "@/lib/rules/rulebook";

export function scopeToRead(subject: Subject): Scope {
  return `adaptive-metrics-${subject}:read`;
}

/** Those that the repeatable `subject` asks for, or all, as far as the key may read them. */
export function subjectsOf(query: URLSearchParams, key: KeyRecord): Subject[] {
  const asked = query.getAll("subject").filter(Boolean).map(parseSubject);
  return (asked.length > 0 ? asked : SUBJECTS).filter((subject) =>
    permits(key.scopes, scopeToRead(subject)),
  );
}

export function withSegmentNames<Entry extends ChangeEntry>(
  entries: Entry[],
  rulebook: Rulebook,
): Entry[] {
  const names = new Map([[DEFAULT_SEGMENT_ID, DEFAULT_SEGMENT_ID]]);
  for (const [id, segment] of rulebook.changes.flatMap(({ segments }) => segments)) {
    if (segment) names.set(id, segment.name);
  }
  return entries.map((entry) => ({ ...entry, segmentName: names.get(entry.segmentId ?? "") }));
}

export function parseChangeId(text: string, place: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new UserError(`${place} is ${showValue(text)}; use the id of a change`);
}

function parseSubject(text: string): Subject {
  const subject = SUBJECTS.find((candidate) => candidate === text);
  if (subject) return subject;
  throw new UserError(`subject is ${showValue(text)}; use one of ${SUBJECTS.join(", ")}`);
}
