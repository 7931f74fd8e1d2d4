import { UserError } from "@/lib/errors/user-error";
import { SegmentExemptions } from "@/lib/recommendations/exemption-store";
import { plural } from "@/lib/text/plural";
import type { Call } from "./route";
import { segmentIdOf } from "./rule-sets";

/** Those of the segment that `?segment=` names, or of the default one. */
export function exemptionsOf(call: Call): SegmentExemptions {
  return new SegmentExemptions(call.db, segmentIdOf(call));
}

export async function requireNoExemptions({ db, rulebook }: Call, segment: string): Promise<void> {
  const { length } = await new SegmentExemptions(
    db,
    rulebook.current.resolveSegment(segment),
  ).list();
  if (length === 0) return;
  throw new UserError(`the segment has ${plural(length, "exemption")}; remove those first`, 409);
}
