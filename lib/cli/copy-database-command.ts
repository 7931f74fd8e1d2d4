import { Option, type Command } from "commander";
import { databaseUrlOf, describeDatabase, dialectOf, requireExisting } from "@/lib/db/location";
import { UserError } from "@/lib/errors/user-error";
import { SETTINGS, variableOf } from "@/lib/settings/table";
import * as types from "@/lib/settings/value-types";
import { plural } from "@/lib/text/plural";

interface Flags {
  dataDir: string;
  from?: string;
  to: string;
}

export function addCopyDatabaseCommand(program: Command): void {
  program
    .command("copy-database")
    .description("Copies a stopped installation's SQLite database into a new PostgreSQL one")
    .addOption(
      new Option("--data-dir <folder>", "That installation's data folder")
        .env(variableOf("dataDir"))
        .default(SETTINGS.dataDir.fallback),
    )
    .option("--from <file>", "Its database, if that is outside the data folder")
    .addOption(
      new Option("--to <url>", "The PostgreSQL database")
        .env(variableOf("databaseUrl"))
        .makeOptionMandatory(),
    )
    .action(run);
}

async function run({ dataDir, from, to }: Flags): Promise<void> {
  const databaseUrl = from && types.databaseUrl.parse(`file:${from}`);
  const sourceUrl = databaseUrlOf({ dataDir, databaseUrl });
  requireExisting(sourceUrl);
  if (!types.databaseUrl.parse(to) || dialectOf(to) !== "postgresql") {
    throw new UserError("--to is not valid; use postgresql://USER:PASSWORD@HOST/DATABASE");
  }

  const [{ copyDatabase }, { openDatabase }, { migrate }, { claimDataFolder }] = await Promise.all([
    import("@/lib/db/copy"),
    import("@/lib/db/database"),
    import("@/lib/db/migrate"),
    import("@/lib/installation/data-folder"),
  ]);
  const release = await claimDataFolder(dataDir);
  await Promise.all([migrate(sourceUrl), migrate(to)]);
  const [source, target] = [openDatabase(sourceUrl), openDatabase(to)];
  try {
    const rowCount = await copyDatabase(source, target);
    console.log(`Copied ${plural(rowCount, "row")} to ${describeDatabase(to)}.`);
  } finally {
    await Promise.all([source.$disconnect(), target.$disconnect()]);
    release();
  }
}
