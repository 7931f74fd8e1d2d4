import { existsSync } from "node:fs";
import { cp, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createClient } from "@libsql/client";
import { z } from "zod";
import { sqliteUrl } from "@/lib/db/location";
import { migrate } from "@/lib/db/migrate";
import { UserError } from "@/lib/errors/user-error";
import { claimDataFolder, refuseRootInOthersFolder } from "@/lib/installation/data-folder";
import { readVersion } from "@/lib/installation/version";
import { copyRunningStore } from "./store-copy";

const FORMAT_VERSION = 1;
const MANIFEST = "backup.json";
const DATABASE = "metricfold.db";
const STORE = join("prometheus", "tsdb");

const Manifest = z.object({ format: z.number(), metricfold: z.string() });

/** An installation on SQLite. */
export interface Installation {
  dataFolder: string;
  databaseUrl: string;
}

/** Copies the database and any bundled store's samples into a new folder, whether or not they are in use. */
export async function createBackup(
  { dataFolder, databaseUrl }: Installation,
  folder: string,
): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  if ((await readdir(folder)).length > 0) {
    throw new UserError(`${folder} is not empty; name a new folder for the backup`);
  }
  // The database comes second, so that it knows of every rule that the samples were stored under.
  if (existsSync(join(dataFolder, STORE))) {
    await copyRunningStore(join(dataFolder, STORE), join(folder, STORE));
  }
  const client = createClient({ url: databaseUrl });
  try {
    await client.execute("PRAGMA busy_timeout = 60000");
    await client.execute({ sql: "VACUUM INTO ?", args: [join(folder, DATABASE)] });
  } finally {
    client.close();
  }
  // Written last, it says that the backup is whole.
  const manifest = { format: FORMAT_VERSION, metricfold: readVersion(), createdAt: new Date() };
  await writeFile(join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
}

/** Only into a data folder that holds no installation, so that nothing is ever overwritten. */
export async function restoreBackup(
  folder: string,
  { dataFolder, databaseUrl }: Installation,
): Promise<void> {
  await checkManifest(folder);
  refuseRootInOthersFolder(dataFolder);
  const release = await claimDataFolder(dataFolder);
  try {
    const databasePath = fileURLToPath(databaseUrl);
    const taken = [
      databasePath,
      ...["aggregation", STORE].map((name) => join(dataFolder, name)),
    ].find(existsSync);
    if (taken) {
      throw new UserError(`${taken} exists; restore into a new data folder, or move that one away`);
    }

    try {
      if (existsSync(join(folder, STORE))) {
        await cp(join(folder, STORE), join(dataFolder, STORE), { recursive: true });
      }
      await cp(join(folder, DATABASE), databasePath);
      await migrate(sqliteUrl(databasePath));
    } catch (error) {
      for (const path of [databasePath, join(dataFolder, STORE)]) {
        await rm(path, { recursive: true, force: true });
      }
      throw error;
    }
  } finally {
    release();
  }
}

async function checkManifest(folder: string): Promise<void> {
  const manifest = await readFile(join(folder, MANIFEST), "utf8")
    .then((text) => Manifest.parse(JSON.parse(text)))
    .catch(() => {
      throw new UserError(
        `${folder} has no readable ${MANIFEST}, so it is not a whole backup; name another folder`,
      );
    });
  if (manifest.format > FORMAT_VERSION) {
    throw new UserError(
      `${folder} is a backup of Metricfold ${manifest.metricfold}; restore it with that version or a newer one`,
    );
  }
}
