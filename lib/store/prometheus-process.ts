import { spawn, type ChildProcess } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { request } from "undici";

export interface PrometheusOptions {
  binary: string;
  configFile: string;
  storageFolder: string;
  port: number;
  flags: string[];
}

/**
 * The shell leaves a watcher on descriptor 3, then becomes Prometheus. The kernel closes our end of
 * that pipe however we die, and the watcher stops Prometheus, unless it was sent a line first.
 */
const TETHER = '(read -r _ <&3 || kill "$$") >/dev/null 2>&1 & exec "$@" 3<&-';

const KEPT_LOG_CHARACTERS = 4000;
const PROBE = { headersTimeout: 5000, reset: true };

/** One run of Prometheus on loopback, which does not outlive this process. */
export class PrometheusProcess {
  readonly child: ChildProcess;
  readonly url: string;
  private log = "";

  constructor({ binary, configFile, storageFolder, port, flags }: PrometheusOptions) {
    this.url = `http://127.0.0.1:${port}`;
    const command = [
      binary,
      `--config.file=${configFile}`,
      `--storage.tsdb.path=${storageFolder}`,
      `--web.listen-address=127.0.0.1:${port}`,
      "--web.enable-remote-write-receiver",
      "--enable-feature=exemplar-storage,native-histograms",
      "--log.level=warn",
      ...flags,
    ];
    // Detached, so that Ctrl-C reaches only us and the store is the last to stop.
    this.child = spawn("/bin/sh", ["-c", TETHER, "prometheus-tether", ...command], {
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      detached: true,
    });
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.log = (this.log + text).slice(-KEPT_LOG_CHARACTERS);
    });
    const tether = this.child.stdio[3] as NodeJS.WritableStream;
    tether.on("error", () => {});
    this.child.once("exit", () => tether.end("\n"));
  }

  get lastLogLine(): string {
    return this.log.trim().split("\n").at(-1) ?? "";
  }

  /** Waits as long as the replay of its log takes, and fails if it exits instead. */
  async waitUntilReady(): Promise<void> {
    while (this.child.exitCode === null && this.child.signalCode === null) {
      // Not the global fetch: Next.js replaces that with one whose bodies cannot be cancelled.
      const response = await request(`${this.url}/-/ready`, PROBE).catch(() => undefined);
      await response?.body.dump();
      if (response?.statusCode === 200) return;
      await sleep(50);
    }
    throw new Error(`Prometheus did not start: ${this.lastLogLine}`);
  }
}
