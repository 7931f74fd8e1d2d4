import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, UserError } from "@/lib/errors/user-error";
import { formatRules } from "@/lib/rules/format-rules";
import { parseRules } from "@/lib/rules/parse-rules";
import {
  parseSegmentList,
  rulesFileOf,
  segmentOfFile,
  SEGMENTS_FILE,
  type Layout,
} from "@/lib/gitops/layout";
import { readJsonFile } from "./files";

export async function readLayout(folder: string): Promise<Layout> {
  const files = await listFiles(folder);
  const layout: Layout = { ruleSets: [] };
  for (const file of files) {
    const path = join(folder, file);
    // macOS may spell an accent in a file's name as two characters.
    const segment = segmentOfFile(file.normalize());
    if (segment) layout.ruleSets.push({ segment, rules: await readJsonFile(path, parseRules) });
    if (file === SEGMENTS_FILE) layout.segments = await readJsonFile(path, parseSegmentList);
  }
  if (layout.segments || layout.ruleSets.length > 0) return layout;
  throw new UserError(
    `${folder} holds no ${SEGMENTS_FILE}, rules.json or rules-NAME.json; \`metricfold pull\` writes them`,
  );
}

export interface WrittenFiles {
  written: string[];
  removed: string[];
  /** Rule files of no segment that were not pulled either, and so may be someone's work. */
  strays: string[];
}

export async function writeLayout(
  folder: string,
  { segments, ruleSets }: Required<Layout>,
): Promise<WrittenFiles> {
  // Ids differ from one installation to the next.
  const drafts = segments.map(({ id, ...draft }) => draft);
  const texts = new Map([
    [SEGMENTS_FILE, `${JSON.stringify(drafts, null, 2)}\n`],
    ...ruleSets.map(({ segment, rules }) => [rulesFileOf(segment), formatRules(rules)] as const),
  ]);
  try {
    await mkdir(folder, { recursive: true });
    const earlier = await readJsonFile(join(folder, SEGMENTS_FILE), parseSegmentList).catch(
      () => [],
    );
    const pulledBefore = new Set(earlier.map(({ name }) => rulesFileOf(name)));
    const others = (await readdir(folder)).filter(
      (file) => segmentOfFile(file) && !texts.has(file),
    );
    const removed = others.filter((file) => pulledBefore.has(file));

    for (const [file, text] of texts) await writeFile(join(folder, file), text);
    for (const file of removed) await rm(join(folder, file));
    return {
      written: [...texts.keys()],
      removed,
      strays: others.filter((file) => !pulledBefore.has(file)),
    };
  } catch (error) {
    throw new UserError(`cannot write to ${folder}: ${messageOf(error)}; choose another folder`);
  }
}

async function listFiles(folder: string): Promise<string[]> {
  try {
    return (await readdir(folder)).sort();
  } catch (error) {
    throw new UserError(`cannot read the folder ${folder}: ${messageOf(error)}`);
  }
}
