import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Supervisor, type Run } from "@/lib/dispatch/supervisor";
import { findFreePort } from "@/lib/network/free-port";
import { formatDuration } from "@/lib/time/duration";
import { PrometheusProcess } from "./prometheus-process";

const LOCK_ATTEMPTS = 60;
const LOCK_RETRY_MS = 500;

interface Options {
  binary: string;
  folder: string;
  retentionMs: number;
  logger: Logger;
}

export interface BundledStore {
  /** Stays the same across restarts. */
  url: string;
  supervisor: Supervisor;
  start(): Promise<void>;
}

/** The Prometheus that stores samples when no other store is configured. */
export async function prepareBundledStore(options: Options): Promise<BundledStore> {
  const { binary, folder, retentionMs, logger } = options;
  const configFile = join(folder, "prometheus.yml");
  await mkdir(folder, { recursive: true });
  await writeFile(configFile, "# Rewritten at each start. This Prometheus scrapes nothing.\n");
  const port = await findFreePort();

  const relayLog = (text: string): void => logger.warn({ child: "store" }, text.trim());
  const launch = (): Run => {
    const prometheus = new PrometheusProcess({
      binary,
      configFile,
      port,
      storageFolder: join(folder, "tsdb"),
      flags: [`--storage.tsdb.retention.time=${formatDuration(retentionMs)}`],
    });
    const { child } = prometheus;
    const ready = prometheus.waitUntilReady().then(() => void child.stderr?.on("data", relayLog));
    const askToStop = (): void => {
      // Prometheus logs even an orderly stop as a warning.
      child.stderr?.off("data", relayLog);
      child.kill("SIGTERM");
    };
    return { child, ready, askToStop };
  };
  const supervisor = new Supervisor("store", launch, logger);

  async function start(): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await supervisor.start();
      } catch (error) {
        // After a kill -9, the Prometheus that we left takes a moment to let go of its folder.
        if (attempt === LOCK_ATTEMPTS || !String(error).includes("lock DB directory")) throw error;
        await sleep(LOCK_RETRY_MS);
      }
    }
  }

  return { url: `http://127.0.0.1:${port}`, supervisor, start };
}
