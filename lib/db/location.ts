import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { UserError } from "@/lib/errors/user-error";

export const DIALECTS = ["sqlite", "postgresql"] as const;
export type Dialect = (typeof DIALECTS)[number];

export function sqliteUrl(path: string): string {
  return pathToFileURL(path).href;
}

export function databaseUrlOf(settings: {
  databaseUrl: string | undefined;
  dataDir: string;
}): string {
  return settings.databaseUrl ?? sqliteUrl(join(settings.dataDir, "metricfold.db"));
}

export function dialectOf(url: string): Dialect {
  return url.startsWith("file:") ? "sqlite" : "postgresql";
}

/** For a message, and so without credentials. */
export function describeDatabase(url: string): string {
  if (dialectOf(url) === "sqlite") return fileURLToPath(url);
  const { host, pathname } = new URL(url);
  return host + pathname;
}

/** For a command that should not make a new SQLite file where it was pointed by mistake. */
export function requireExisting(url: string): void {
  if (dialectOf(url) !== "sqlite" || existsSync(fileURLToPath(url))) return;
  throw new UserError(
    `there is no database at ${describeDatabase(url)}; name the data folder with METRICFOLD_DATA_DIR (--data-dir)`,
  );
}
