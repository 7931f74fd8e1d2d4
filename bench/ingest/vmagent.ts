import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findFreePort } from "@/lib/network/free-port";
import type { Rule } from "@/lib/rules/rule";
import type { StartSubject } from "./subject";

export function vmagent(binary: string): StartSubject {
  return async (rules, sink) => {
    const folder = await mkdtemp(join(tmpdir(), "metricfold-bench-"));
    const configFile = join(folder, "aggregation.json");
    await writeFile(configFile, JSON.stringify(rules.map(toStreamAggregation)));
    const address = `127.0.0.1:${await findFreePort()}`;
    const flags = [
      `-httpListenAddr=${address}`,
      "-httpAuth.username=bench",
      "-httpAuth.password=bench",
      `-remoteWrite.url=${sink.writeUrl}`,
      // Snappy, like ours. Its own default, zstd, would cost it more.
      "-remoteWrite.forcePromProto",
      `-remoteWrite.tmpDataPath=${folder}`,
      "-loggerLevel=ERROR",
      ...(rules.length > 0 ? [`-streamAggr.config=${configFile}`] : []),
    ];
    const child = spawn(binary, flags, { stdio: ["ignore", "inherit", "inherit"] });
    await once(child, "spawn");
    while (!(await isHealthy(address))) {
      if (child.exitCode !== null) throw new Error(`${binary} ended before it was ready`);
      await sleep(100);
    }

    return {
      name: "vmagent",
      writeUrls: [`http://${address}/api/v1/write`],
      authorization: `Basic ${btoa("bench:bench")}`,
      pids: [Number(child.pid)],
      async stop() {
        child.kill("SIGKILL");
        await once(child, "exit");
        await rm(folder, { recursive: true, force: true });
      },
    };
  };
}

/** `total` is its `sum:counter`. A rule for everything gets no selector, which is its cheapest form. */
function toStreamAggregation(rule: Rule): object {
  return {
    ...(rule.match_type !== "prefix" && { match: rule.metric }),
    interval: rule.aggregation_interval,
    without: rule.drop_labels,
    outputs: ["total"],
    keep_metric_names: true,
  };
}

function isHealthy(address: string): Promise<boolean> {
  return fetch(`http://${address}/health`).then(
    (response) => response.ok,
    () => false,
  );
}
