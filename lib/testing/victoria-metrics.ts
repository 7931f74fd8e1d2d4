import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findFreePort } from "@/lib/network/free-port";
import type { TestPrometheus } from "./prometheus";

export interface TestVictoriaMetrics extends TestPrometheus {
  /** Lets queries see what has been written, which otherwise takes some seconds. */
  flush(): Promise<void>;
}

/** Starts a single-node VictoriaMetrics on loopback, which takes samples of any age. */
export async function startVictoriaMetrics(binary: string): Promise<TestVictoriaMetrics> {
  const folder = await mkdtemp(join(tmpdir(), "metricfold-victoria-metrics-"));
  const address = `127.0.0.1:${await findFreePort()}`;
  const url = `http://${address}`;
  const flags = [
    `-httpListenAddr=${address}`,
    `-storageDataPath=${folder}`,
    "-retentionPeriod=99y",
  ];
  const child = spawn(binary, flags, { stdio: "ignore" });
  await once(child, "spawn");
  const exited = once(child, "exit");
  while (!(await fetch(`${url}/health`).catch(() => undefined))?.ok) {
    if (child.exitCode !== null) throw new Error(`${binary} ended with ${child.exitCode}`);
    await sleep(50);
  }

  return {
    url,
    writeUrl: `${url}/api/v1/write`,
    async flush() {
      await fetch(`${url}/internal/force_flush`);
    },
    async stop() {
      child.kill("SIGKILL");
      await exited;
      await rm(folder, { recursive: true, force: true });
    },
  };
}
