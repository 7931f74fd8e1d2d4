import { UserError } from "@/lib/errors/user-error";

export const ADMIN_KEY_ID = "admin";
export const AUTO_APPLY_AUTHOR = "auto-apply";

/** Whoever makes a change. A key is one. */
export interface Actor {
  /** What the history shows. */
  name: string;
  /** If set, the only segments that it may change. It reads all. */
  segmentIds?: readonly string[];
}

function mayChange({ segmentIds }: Actor, segmentId: string): boolean {
  return segmentIds?.includes(segmentId) ?? true;
}

export function requireSegment(actor: Actor, segmentId: string, segmentName: string): void {
  if (mayChange(actor, segmentId)) return;
  throw new UserError(
    `the key "${actor.name}" is confined to other segments than "${segmentName}"; name one of its own, or use another key`,
    403,
  );
}
