import { constants } from "node:fs";
import { cp, readdir, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { codeOf, UserError } from "@/lib/errors/user-error";

const ATTEMPTS = 5;
/** Prometheus makes these again, the head's chunks from its write-ahead log. */
const NOT_NEEDED = /^(lock|queries\.active|chunks_head)$|\.tmp(-for-\w+)?$/;

/**
 * Copies the folder of a running Prometheus. Its blocks never change and its log only grows, so a
 * copy is whole unless a compaction has come in between. Its own snapshots would need the admin API,
 * with which any user of the machine could delete series.
 */
export async function copyRunningStore(source: string, target: string): Promise<void> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const before = await listCompactions(source);
    try {
      await cp(source, target, {
        recursive: true,
        mode: constants.COPYFILE_FICLONE,
        filter: (path) => !NOT_NEEDED.test(basename(path)),
      });
      if ((await listCompactions(source)) === before) return;
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
    }
    await rm(target, { recursive: true, force: true });
  }
  throw new UserError(
    "the bundled Prometheus was compacting during each try at a copy; try again later",
  );
}

/** The blocks, and the log's checkpoint. */
async function listCompactions(folder: string): Promise<string> {
  const log = await readdir(join(folder, "wal")).catch(() => []);
  return [
    ...(await readdir(folder)),
    ...log.filter((name) => name.startsWith("checkpoint")),
  ].join();
}
