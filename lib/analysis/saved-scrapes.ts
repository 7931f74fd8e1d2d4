import { basename, extname } from "node:path";
import { isUserError, UserError } from "@/lib/errors/user-error";
import type { InventoryBuilder } from "@/lib/inventory/inventory-builder";
import { decodeText } from "@/lib/text/decode-text";
import { listFiles, readListedFile, type ListedFile } from "@/lib/usage/sources/files";
import { parseExposition, type Scrape } from "./exposition";
import type { Report } from "./progress";

/** In a folder of scrapes, a file is one unless its name says that it is something else. */
export const ANY_SCRAPE = /(\.(prom|txt|metrics|om)|[/\\][^./\\]+)$/i;
/** Among dashboards and rules, only a name that says so makes a file a scrape. */
export const EVIDENT_SCRAPE = /\.prom$/i;

export async function listScrapes(roots: readonly string[], names: RegExp): Promise<ListedFile[]> {
  return (await Promise.all(roots.map((root) => listFiles(root, names)))).flat();
}

export async function readScrape(file: ListedFile): Promise<Scrape> {
  try {
    return parseExposition(decodeText(await readListedFile(file)));
  } catch (error) {
    throw isUserError(error) ? new UserError(`${file.path}: ${error.message}`) : error;
  }
}

/** Each file is one target, and gets the `job` and `instance` that a scraper would add. */
export async function addScrapes(
  builder: InventoryBuilder,
  files: ListedFile[],
  report: Report,
): Promise<void> {
  for (const [index, file] of files.entries()) {
    const { samples, metadata } = await readScrape(file);
    const target = { job: basename(file.path, extname(file.path)), instance: file.path };
    for (const { labels } of samples) builder.add({ ...target, ...labels });
    for (const entry of metadata) builder.describe(entry);
    report("Reading scrapes", index + 1, files.length);
  }
}
