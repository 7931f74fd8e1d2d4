import { once } from "node:events";
import { connect, createServer, type AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { cpuSecondsOf, residentBytesOf } from "../ingest/subject";
import { LINE_BYTES } from "./lines";
import type { StartRelay } from "./relays";

/** For the work of starting up to end. */
const SETTLE_MS = 1000;
const STALL_MS = 10_000;

export interface Round {
  linesPerCpuSecond: number;
  linesPerSecond: number;
  residentBytes: number;
}

/** Starts a relay and sends it the lines so many times. Throws unless each arrives, unchanged. */
export async function runTrial(
  start: StartRelay,
  chunks: Buffer[],
  rounds: number,
): Promise<Round[]> {
  const sent = Buffer.concat(chunks);
  // Each of rsyslog's threads has a connection of its own.
  const connections: Buffer[][] = [];
  let receivedBytes = 0;
  const sink = createServer((socket) => {
    const received: Buffer[] = [];
    connections.push(received);
    socket.on("error", () => {});
    socket.on("data", (bytes: Buffer) => {
      received.push(bytes);
      receivedBytes += bytes.length;
    });
  });
  await once(sink.listen(0, "127.0.0.1"), "listening");
  const relay = await start((sink.address() as AddressInfo).port);
  const sender = connect(relay.port, "127.0.0.1");

  async function untilAllArrive(): Promise<void> {
    for (let seen = 0, seenAtMs = Date.now(); receivedBytes < sent.length; await sleep(5)) {
      if (receivedBytes > seen) [seen, seenAtMs] = [receivedBytes, Date.now()];
      if (Date.now() - seenAtMs < STALL_MS) continue;
      throw new Error(`${(sent.length - receivedBytes) / LINE_BYTES} lines were lost`);
    }
  }

  try {
    await sleep(SETTLE_MS);
    const results: Round[] = [];
    const lines = sent.length / LINE_BYTES;
    while (results.length < rounds) {
      receivedBytes = 0;
      const [cpuBefore, startMs] = [cpuSecondsOf(relay), performance.now()];
      for (const chunk of chunks) if (!sender.write(chunk)) await once(sender, "drain");
      await untilAllArrive();
      results.push({
        linesPerCpuSecond: lines / (cpuSecondsOf(relay) - cpuBefore),
        linesPerSecond: (lines * 1000) / (performance.now() - startMs),
        residentBytes: residentBytesOf(relay),
      });
      if (receivedBytes > sent.length) throw new Error("more arrived than was sent");
      checkLines(sent, Buffer.concat(connections.flatMap((received) => received.splice(0))));
    }
    return results;
  } finally {
    sender.destroy();
    await relay.stop();
    sink.close();
  }
}

/** In any order, as rsyslog's threads may overtake each other. */
function checkLines(sent: Buffer, received: Buffer): void {
  if (sent.equals(received)) return;
  const sorted = (bytes: Buffer): string[] => bytes.toString("latin1").split("\n").sort();
  const expected = sorted(sent);
  const changed = sorted(received).find((line, index) => line !== expected[index]);
  if (changed !== undefined) throw new Error(`a line arrived changed, or twice: ${changed}`);
}
