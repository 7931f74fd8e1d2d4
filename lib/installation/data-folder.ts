import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@libsql/client";
import { sqliteUrl } from "@/lib/db/location";
import { codeOf, messageOf, UserError } from "@/lib/errors/user-error";
import { describeSetting } from "@/lib/settings/table";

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
