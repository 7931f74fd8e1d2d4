/** `npm run check:syslog -- FILE` sends each case of a JSON Lines file to real listeners. */
import { createSocket } from "node:dgram";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { createLogger } from "@/lib/logging/logger";
import type { TailEntry } from "@/lib/logs/entry";
import { readLogFilter } from "@/lib/logs/filter";
import { createPipelineService } from "@/lib/pipeline/service";

interface Case {
  name: string;
  format: string;
  /** A whole datagram or connection. It holds a token such as tok001, which must come through. */
  raw: string;
  expect: Record<string, unknown>;
}

const [path] = process.argv.slice(2);
if (!path) throw new Error("name the file of cases");
const cases = readFileSync(path, "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line) as Case);

const config = { directory: tmpdir(), environment: {} };
const { requests, stop } = createPipelineService(config, Date.now, createLogger("check", "error"));
const everything = readLogFilter(new URLSearchParams());
const datagrams = createSocket("udp4");

async function receive({ raw }: Case, protocol: string, format: string): Promise<TailEntry[]> {
  await requests.load(`loki.source.syslog "check" {
    listener {
      address = "127.0.0.1:0"
      protocol = "${protocol}"
      syslog_format = "${format}"
    }
    forward_to = []
  }`);
  const port = Number(requests.status()[0].listeners?.[0].address.split(":")[1]);
  const { cursor } = await requests.recentLogs(everything, 1);
  if (protocol === "udp") datagrams.send(raw, port, "127.0.0.1");
  else connect(port, "127.0.0.1").end(raw);
  for (let polls = 0; polls < 400; polls++) {
    await sleep(5);
    const { entries } = await requests.logsAfter(cursor, everything);
    if (entries.length > 0) return entries;
  }
  return [];
}

function passes({ raw, expect }: Case, entries: TailEntry[]): boolean {
  const [entry] = entries;
  if (entries.length !== 1 || entry.problem) return false;
  const { severity, facility, host, app, procId, msgId, line, structuredData } = entry;
  const fields = {
    severity,
    facility,
    hostname: host,
    app_name: app,
    proc_id: procId,
    msg_id: msgId,
  };
  const found: Record<string, unknown> = { ...fields, message: line, sd: structuredData };
  return (
    line.includes(/tok\d+/.exec(raw)?.[0] ?? "") &&
    Object.entries(expect).every(([name, value]) => isDeepStrictEqual(found[name], value))
  );
}

let runs = 0;
let failures = 0;
for (const each of cases) {
  // Over TCP, the lines of such a datagram are so many messages.
  for (const protocol of each.name.includes("single-datagram") ? ["udp"] : ["tcp", "udp"]) {
    for (const format of [each.format, "auto"]) {
      const entries = await receive(each, protocol, format);
      runs++;
      if (passes(each, entries)) continue;
      failures++;
      console.log(`${each.name}, ${protocol}, ${format}: ${JSON.stringify(entries)}`);
    }
  }
}
console.log(`${cases.length} cases, ${runs} runs, ${failures} failed`);
datagrams.close();
await stop();
process.exitCode = failures > 0 ? 1 : 0;
