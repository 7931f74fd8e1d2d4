import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf } from "@/lib/errors/user-error";

const PROBE_BYTES = 4 * 1024 * 1024;

export function describeDiskTrouble(folder: string, error: unknown): string {
  const isFull = ["ENOSPC", "EDQUOT"].includes(codeOf(error) ?? "");
  return isFull
    ? `The disk that holds ${folder} is full; free some space, and writes go on by themselves`
    : `${folder} cannot be written (${messageOf(error)}); mend that, and writes go on by themselves`;
}

/** Room for one small record would only let writes start and fail again. */
export function hasRoomToResume(folder: string): boolean {
  const path = join(folder, "probe");
  try {
    writeFileSync(path, Buffer.alloc(PROBE_BYTES));
    rmSync(path);
    return true;
  } catch {
    emptyIfPossible(path);
    return false;
  }
}

function emptyIfPossible(path: string): void {
  try {
    writeFileSync(path, "");
  } catch {
    // Then it takes no room either.
  }
}
