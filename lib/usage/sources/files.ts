import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { codeOf, messageOf, UserError } from "@/lib/errors/user-error";
import { readUsageFile, USAGE_FORMS } from "../readers/read-file";
import type { SourceReading } from "./source";

const USAGE_FILE = /\.(json|jsonl|ya?ml|rules|log(\.\d+)?)$/i;
const MAX_FILE_BYTES = 256 * 1024 * 1024;
const MAX_FILES = 20_000;

export interface ListedFile {
  path: string;
  size: number;
  /** Changes when the file does. */
  stamp: string;
  /** It was named itself, and not found in a folder. */
  isNamed: boolean;
}

/** The file at a path, or those below it whose names match. Hidden ones are left out. */
export async function listFiles(root: string, names = USAGE_FILE): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  const seen = new Set<string>();

  async function visit(path: string): Promise<void> {
    // Links are followed, as Kubernetes mounts a ConfigMap as links, but nothing is read twice.
    const real = await realpath(path);
    if (seen.has(real)) return;
    const stats = await stat(real);
    const isNamed = path === root;

    if (stats.isDirectory()) {
      seen.add(real);
      for (const name of (await readdir(path)).sort()) {
        if (name.startsWith(".") || name === "node_modules") continue;
        await visit(join(path, name)).catch((error: unknown) => {
          const isDanglingLink = codeOf(error) === "ENOENT" && !names.test(name);
          if (!isDanglingLink) throw error;
        });
      }
    } else if (stats.isFile() && (isNamed || names.test(path))) {
      seen.add(real);
      files.push({
        path,
        size: stats.size,
        stamp: `${stats.size} ${stats.ctimeMs} ${real}`,
        isNamed,
      });
      if (files.length > MAX_FILES) throw new Error(`it holds more than ${MAX_FILES} files`);
    }
  }

  try {
    await visit(root);
  } catch (error) {
    throw new UserError(`cannot list ${root}: ${messageOf(error)}; check the path`);
  }
  return files;
}

export function readListedFile({ path, size }: ListedFile): Promise<Buffer> {
  if (size <= MAX_FILE_BYTES) return readFile(path);
  return Promise.reject(new UserError(`the file is over ${MAX_FILE_BYTES} bytes; split it`));
}

interface KnownFile {
  /** Absent if the file is to be read again, changed or not. */
  stamp?: string;
  /** Absent for a file in a folder that is something else, such as a Deployment. */
  reading?: SourceReading;
}

/** Each file is a source of its own, so that a broken one holds back no other. */
export class FileSources {
  private known = new Map<string, KnownFile>();

  constructor(private readonly roots: readonly string[]) {}

  /** Reads again only the files that have changed, or that the system failed to read. */
  async read(nowMs: number): Promise<SourceReading[]> {
    const failures: SourceReading[] = [];
    const current: typeof this.known = new Map();
    for (const root of this.roots) {
      try {
        for (const file of await listFiles(root)) {
          const known = this.known.get(file.path);
          const isSame = known?.stamp === file.stamp;
          current.set(file.path, isSame ? known : await readSource(file, nowMs));
        }
      } catch (error) {
        failures.push({ kind: "file", name: root, error: messageOf(error) });
      }
    }
    this.known = current;
    return [...failures, ...[...current.values()].flatMap(({ reading }) => reading ?? [])];
  }
}

async function readSource(file: ListedFile, nowMs: number): Promise<KnownFile> {
  const { stamp } = file;
  const source = { kind: "file", name: file.path } as const;
  try {
    const queries = readUsageFile(await readListedFile(file), nowMs);
    if (queries) return { stamp, reading: { ...source, queries } };
    if (!file.isNamed) return { stamp };
    return { stamp, reading: { ...source, error: `this is not ${USAGE_FORMS}` } };
  } catch (error) {
    const reading = { ...source, error: messageOf(error) };
    return codeOf(error) ? { reading } : { stamp, reading };
  }
}
