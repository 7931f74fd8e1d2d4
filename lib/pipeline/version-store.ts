import type { Database } from "@/lib/db/database";
import { DEFAULT_PIPELINE } from "./default-pipeline";

export interface PipelineVersion {
  /** The built-in pipeline is 0. */
  version: number;
  author: string | undefined;
  atMs: number | undefined;
}

export type StoredPipeline = PipelineVersion & { text: string };

const BUILT_IN: StoredPipeline = {
  version: 0,
  author: undefined,
  atMs: undefined,
  text: DEFAULT_PIPELINE,
};

/** Without a number, the latest. */
export async function readPipeline(
  db: Database,
  version?: number,
): Promise<StoredPipeline | undefined> {
  const row = await db.pipelineVersion.findFirst({
    where: { version },
    orderBy: { version: "desc" },
  });
  if (!row) return version ? undefined : BUILT_IN;
  return {
    version: row.version,
    author: row.author,
    atMs: row.createdAt.getTime(),
    text: row.text,
  };
}

/** Newest first. */
export async function listVersions(db: Database, limit: number): Promise<PipelineVersion[]> {
  const rows = await db.pipelineVersion.findMany({
    select: { version: true, author: true, createdAt: true },
    orderBy: { version: "desc" },
    take: limit,
  });
  const stored = rows.map(({ createdAt, ...rest }) => ({ ...rest, atMs: createdAt.getTime() }));
  const { text, ...builtIn } = BUILT_IN;
  return [...stored, builtIn].slice(0, limit);
}
