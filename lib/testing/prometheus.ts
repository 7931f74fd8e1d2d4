import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findFreePort } from "@/lib/network/free-port";
import { PrometheusProcess } from "@/lib/store/prometheus-process";
import { providePrometheus } from "@/lib/store/provide-prometheus";

export interface TestPrometheus {
  /** The base before `/api/v1`. */
  url: string;
  writeUrl: string;
  /** Ends it and deletes its data. */
  stop(): Promise<void>;
}

interface Options {
  /** The content of prometheus.yml. JSON is YAML, so an object will do. */
  config?: string | object;
  flags?: string[];
  port?: number;
}

/** Starts a real Prometheus that takes remote writes. TEST_PROMETHEUS names another binary. */
export async function startPrometheus(options: Options = {}): Promise<TestPrometheus> {
  const { config = {}, flags = [] } = options;
  const folder = await mkdtemp(join(tmpdir(), "metricfold-prometheus-"));
  const configFile = join(folder, "prometheus.yml");
  await writeFile(configFile, typeof config === "string" ? config : JSON.stringify(config));

  const prometheus = new PrometheusProcess({
    binary: process.env.TEST_PROMETHEUS || (await providePrometheus(console.log)),
    configFile,
    storageFolder: join(folder, "data"),
    port: options.port ?? (await findFreePort()),
    flags,
  });
  const exited = once(prometheus.child, "exit");
  await prometheus.waitUntilReady();

  return {
    url: prometheus.url,
    writeUrl: `${prometheus.url}/api/v1/write`,
    async stop() {
      prometheus.child.kill("SIGKILL");
      await exited;
      await rm(folder, { recursive: true, force: true });
    },
  };
}
