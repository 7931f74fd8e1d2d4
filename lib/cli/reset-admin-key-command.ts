import type { Command } from "commander";
import { createSecret } from "@/lib/auth/secrets";
import { databaseUrlOf, requireExisting } from "@/lib/db/location";
import { readSettings } from "@/lib/settings/read-settings";
import { variableOf } from "@/lib/settings/table";
import { withStorageOptions } from "./setting-options";

export function addResetAdminKeyCommand(program: Command): void {
  withStorageOptions(program.command("reset-admin-key"))
    .description("Replaces a lost admin key in the database, whether or not Metricfold is running")
    .action(run);
}

async function run(flags: Record<string, string>): Promise<void> {
  const url = databaseUrlOf(readSettings(flags, process.env));
  requireExisting(url);
  const [{ KeyStore }, { openDatabase }, { migrate }] = await Promise.all([
    import("@/lib/auth/key-store"),
    import("@/lib/db/database"),
    import("@/lib/db/migrate"),
  ]);
  await migrate(url);
  const db = openDatabase(url);
  const secret = createSecret("mf");
  try {
    await new KeyStore(db, Date.now, async () => {}).putAdminKey(secret);
  } finally {
    await db.$disconnect();
  }
  console.error(
    "This is the new admin key. A running Metricfold takes it within two seconds, and ends the old one.\n" +
      `A start with ${variableOf("adminKey")} set replaces it again.`,
  );
  console.log(secret);
}
