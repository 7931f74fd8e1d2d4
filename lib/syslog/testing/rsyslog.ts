import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface Rsyslog {
  pid: number;
  stop(): Promise<void>;
}

/** Runs the real rsyslog with only this configuration, and waits until it listens on a TCP port. */
export async function startRsyslog(config: string, readyPort: number): Promise<Rsyslog> {
  const folder = mkdtempSync(join(tmpdir(), "metricfold-rsyslog-"));
  writeFileSync(join(folder, "rsyslog.conf"), config);
  const child = spawn("rsyslogd", ["-n", "-iNONE", "-f", join(folder, "rsyslog.conf")], {
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  await once(child, "spawn");
  const closed = once(child, "close");

  while (!(await isListening(readyPort))) {
    if (child.exitCode !== null) throw new Error(`rsyslog did not start: ${errors}`);
    await sleep(20);
  }
  return {
    pid: child.pid!,
    async stop() {
      child.kill("SIGKILL");
      await closed;
      rmSync(folder, { recursive: true });
    },
  };
}

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
