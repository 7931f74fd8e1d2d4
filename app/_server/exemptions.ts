import { UserError } from "@/lib/errors/user-error";
import { SegmentExemptions } from "@/lib/recommendations/exemption-store";
import { plural } from "@/lib/text/plural";
import type { Call } from "./route";
import { ownSegmentIdOf, segmentIdOf } from "./rule-sets";

/** Those of the segment that `?segment=` names, or of the default one. */
export function exemptionsOf(call: Call): SegmentExemptions {
  return new SegmentExemptions(call.db, segmentIdOf(call));
}

/** The same, for a write, which a key that is confined to other segments may not make. */
export function ownExemptionsOf(call: Call): SegmentExemptions {
  return new SegmentExemptions(call.db, ownSegmentIdOf(call));
}

export async function requireNoExemptions({ db, rulebook }: Call, segment: string): Promise<void> {
  const id = rulebook.current.resolveSegment(segment);
  const { length } = await new SegmentExemptions(db, id).list();
  if (length === 0) return;
  throw new UserError(
    `the segment "${rulebook.current.nameOf(id)}" has ${plural(length, "exemption")}; remove those first`,
    409,
  );
}
