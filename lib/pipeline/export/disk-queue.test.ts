import { basename } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { flushToDisk } from "@/lib/journal/file-io";
import { findFreePort } from "@/lib/network/free-port";
import { eventually, runPipeline, sendTcp } from "../testing/harness";
import { line, numberedLines, PLAIN, relay } from "../testing/relay";

vi.mock("@/lib/journal/file-io", { spy: true });

it("flushes only with fsync, and then holds senders until the disk has their records", async () => {
  const queue = "sending_queue { storage = otelcol.storage.file.queue.handler }";
  const text = relay(`port = ${await findFreePort()}\n${PLAIN}\n${queue}`);
  const pipeline = await runPipeline(text);
  const received = () => pipeline.figure("syslog.in", "Received");
  await sendTcp(pipeline.port(), line(0));
  await eventually(() => pipeline.figure("out", "Queued")).toBe(1);
  expect(flushToDisk).not.toHaveBeenCalled();

  let finishFlush = () => {};
  vi.mocked(flushToDisk).mockReturnValueOnce(new Promise((resolve) => (finishFlush = resolve)));
  onTestFinished(() => finishFlush());
  await pipeline.reload(text.replace('"queue" {}', '"queue" { fsync = true }'));
  const sending = sendTcp(pipeline.port(), numberedLines(20_000));
  await eventually(() => flushToDisk).toHaveBeenCalled();
  expect(received()).toBeLessThan(10_000);

  finishFlush();
  await sending;
  await eventually(received).toBe(20_001);
  const flushed = vi.mocked(flushToDisk).mock.calls.map(([path]) => basename(path));
  expect(new Set(flushed)).toEqual(new Set(["otelcol.exporter.syslog.out", "00000002.log"]));
});
