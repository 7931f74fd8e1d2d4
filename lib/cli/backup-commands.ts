import type { Command } from "commander";
import type { Installation } from "@/lib/backup/backup";
import { databaseUrlOf, dialectOf, requireExisting } from "@/lib/db/location";
import { UserError } from "@/lib/errors/user-error";
import { readSettings } from "@/lib/settings/read-settings";
import { withStorageOptions } from "./setting-options";

type Flags = Record<string, string>;

export function addBackupCommands(program: Command): void {
  const backup = program
    .command("backup")
    .description("Saves or brings back an installation's data");
  withStorageOptions(backup.command("create <folder>"))
    .description(
      "Copies the database and the bundled Prometheus' samples, even while they are in use",
    )
    .action(async (folder: string, flags: Flags) => {
      const installation = installationOf(flags);
      requireExisting(installation.databaseUrl);
      await (await import("@/lib/backup/backup")).createBackup(installation, folder);
      console.log(`The backup is in ${folder}.`);
    });
  withStorageOptions(backup.command("restore <folder>"))
    .description("Fills a new data folder from a backup")
    .action(async (folder: string, flags: Flags) => {
      const installation = installationOf(flags);
      await (await import("@/lib/backup/backup")).restoreBackup(folder, installation);
      console.log(`Restored. Start Metricfold on ${installation.dataFolder}.`);
    });
}

function installationOf(flags: Flags): Installation {
  const settings = readSettings(flags, process.env);
  const databaseUrl = databaseUrlOf(settings);
  if (dialectOf(databaseUrl) !== "sqlite") {
    throw new UserError("this installation's database is PostgreSQL; use pg_dump and pg_restore");
  }
  return { dataFolder: settings.dataDir, databaseUrl };
}
