import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@libsql/client";
import { sqliteUrl } from "@/lib/db/location";
import { codeOf, messageOf, UserError } from "@/lib/errors/user-error";
import { describeSetting } from "@/lib/settings/table";

const ROOT = 0;

/**
 * Creates the data folder and claims it, and returns the function that lets go. The claim is an open
 * SQLite transaction, and so a file lock that the kernel drops however this process ends.
 */
export async function claimDataFolder(folder: string): Promise<() => void> {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const client = createClient({ url: sqliteUrl(join(folder, "lock")) });
    await client.execute("PRAGMA journal_mode = OFF");
    await client.execute("BEGIN EXCLUSIVE");
    return () => client.close();
  } catch (error) {
    const cause =
      codeOf(error) === "SQLITE_BUSY" ? "another Metricfold is using it" : messageOf(error);
    throw new UserError(
      `cannot use the data folder ${folder}: ${cause}; choose another with ${describeSetting("dataDir")}`,
    );
  }
}

/** What root put into another user's folder, that user's Metricfold could not change. */
export function refuseRootInOthersFolder(folder: string): void {
  const owner = statSync(folder, { throwIfNoEntry: false })?.uid ?? ROOT;
  if (process.getuid?.() === ROOT && owner !== ROOT) {
    throw new UserError(
      `${folder} belongs to user ${owner}, who could not change root's files; run this as that user, or name a folder that does not exist yet`,
    );
  }
}

/** A file that is closed to us is the user's to mend, and no fault of the program. */
export function explainDeniedAccess(error: unknown): unknown {
  if (codeOf(error) !== "EACCES") return error;
  return new UserError(
    `${messageOf(error)}; give the file to the user who runs Metricfold, or run it as the file's owner`,
  );
}
