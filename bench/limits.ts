import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { listen } from "@/lib/query/testing/query-server";
import { startProduct, type TestProduct } from "@/lib/testing/product";
import { SECOND_MS } from "@/lib/time/duration";
import { AT_A_LIMIT, PAST_A_LIMIT, type Input } from "./limits/inputs";
import { printTable } from "./table";

const PROBE_PAUSE_MS = 20;
const EMPTY_ANSWER = '{"status":"success","data":{"resultType":"vector","result":[]}}';
const PROCESS_BY_PORT = { ingest: "aggregation", web: "web" };

/** Sends the most costly inputs that we know, each to a new copy, beside other traffic. */
export async function runLimitsBenchmark(): Promise<void> {
  const sink = await listen((request, response) =>
    request
      .resume()
      .on("end", () => response.setHeader("content-type", "application/json").end(EMPTY_ANSWER)),
  );
  printTable([["", "status", "answered", "others wait", "peak"]]);
  for (const input of [...PAST_A_LIMIT, ...AT_A_LIMIT]) {
    if (!input.name.includes(process.env.BENCH_ONLY ?? "")) continue;
    const product = await startProduct({
      store: { url: sink.url, writeUrl: sink.url },
      settings: { storeRules: "false" },
    });
    await measure(product, input).finally(() => product.stop());
  }
  sink.stop();
}

async function measure(product: TestProduct, input: Input): Promise<void> {
  const { name, door, copies = 1 } = input;
  const pid = (await product.pids())[PROCESS_BY_PORT[door.port]];
  const body = input.makeBody();
  await probe(product);

  const startedAt = performance.now();
  let elapsedMs: number | undefined;
  const answers = Promise.all(Array.from({ length: copies }, () => send(product, input, body)));
  void answers.then(() => (elapsedMs = performance.now() - startedAt));
  let slowestMs = 0;
  while (elapsedMs === undefined) {
    slowestMs = Math.max(slowestMs, await probe(product));
    await sleep(PROBE_PAUSE_MS);
  }

  const statuses = [...new Set(await answers)].sort().join(", ");
  printTable([[name, statuses, secondsOf(elapsedMs), secondsOf(slowestMs), peakMemoryOf(pid)]]);
}

async function send(product: TestProduct, { door }: Input, body: string | Buffer): Promise<string> {
  const base = door.port === "web" ? product.webUrl : product.ingestUrl;
  try {
    const response = await fetch(base + door.path, {
      method: "POST",
      headers: { authorization: product.authorization, ...door.headers },
      body: body as BodyInit,
    });
    await response.arrayBuffer();
    return String(response.status);
  } catch {
    return "closed";
  }
}

/** How long a small write and a small query take, in milliseconds. */
async function probe(product: TestProduct): Promise<number> {
  const sentAt = performance.now();
  const samples = [{ timestampMs: Date.now(), value: 1 }];
  const responses = await Promise.all([
    product.write({ series: [{ labels: { __name__: "up" }, samples }] }),
    product.request("/api/v1/query?query=up"),
  ]);
  for (const response of responses) {
    const text = await response.text();
    if (!response.ok) throw new Error(`other traffic was refused: ${text}`);
  }
  return performance.now() - sentAt;
}

function secondsOf(ms: number): string {
  return `${(ms / SECOND_MS).toFixed(2)} s`;
}

function peakMemoryOf(pid: number): string {
  const kibibytes = /^VmHWM:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
  return `${(Number(kibibytes) / 1024).toFixed(0)} MiB`;
}
