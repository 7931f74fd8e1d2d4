import { createSocket } from "node:dgram";
import { once } from "node:events";
import { describe, expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { findFreePort } from "@/lib/network/free-port";
import { waitsOf } from "../export/backoff";
import { eventually, runPipeline, sendTcp, startCollector } from "../testing/harness";
import {
  COPY_HEADER,
  line,
  numberedLines,
  numbersIn,
  PLAIN,
  QUICK_RETRIES,
  range,
  relay,
} from "../testing/relay";

const AUTH = 'attributes["structured_data"]["auth@32473"]';
const LOGIN =
  '<14>1 2026-09-03T08:00:00.120Z web shop - - [auth@32473 user="noor" user_host="pc" authenticated="true"] hello\n';

async function relayed(input: string, statements = COPY_HEADER, exporter = "") {
  const collector = await startCollector();
  const pipeline = await runPipeline(
    relay(`port = ${collector.port}\n${PLAIN}\n${exporter}`, { statements }),
  );
  await sendTcp(pipeline.port(), input);
  await eventually(() => collector.text).toMatch(/\n$/);
  return { text: collector.text, pipeline };
}

describe("transform", () => {
  const fromLabels = (prefix: string) => [
    `set(${AUTH}["user"], attributes["${prefix}message_sd_auth_32473_user"])`,
    `set(${AUTH}["user_host"], attributes["${prefix}message_sd_auth_32473_user_host"])`,
    `set(${AUTH}["valid"], attributes["${prefix}message_sd_auth_32473_authenticated"])`,
  ];

  it("relays a line with its structured data", async () => {
    expect((await relayed(LOGIN, [...COPY_HEADER, ...fromLabels("")])).text).toBe(
      '<165>1 2026-09-03T08:00:00.12Z web shop - - [auth@32473 user="noor" user_host="pc" valid="true"] hello\n',
    );
  });

  it("loads statements that read __syslog attributes, and says why the output is bare", async () => {
    const statements = [
      ...["message", "appname", "hostname"].map(
        (name) => `set(attributes["${name}"], attributes["__syslog_${name}"])`,
      ),
      ...fromLabels("__syslog_"),
    ];
    const { text, pipeline } = await relayed(LOGIN, statements);
    expect(text).toBe("<165>1 2026-09-03T08:00:00.12Z - - - - -\n");
    expect(pipeline.check(relay("", { statements }))[0].message).toContain("labelmap");
    expect(pipeline.statusOf("syslog.out").warning).toContain("without a message attribute");
  });

  it("builds a message from a JSON body, and goes on past one that is broken", async () => {
    const statements = [
      String.raw`merge_maps(cache, ParseJSON(body), "upsert") where IsMatch(body, "^\\{")`,
      'set(attributes["message"], cache["log"])',
      'set(attributes["appname"], cache["application"])',
      'set(attributes["hostname"], cache["source"])',
      `set(${AUTH}["user"], attributes["user"])`,
      `set(${AUTH}["user_host"], cache["source"])`,
      `set(${AUTH}["valid"], cache["authenticated"])`,
      'set(attributes["structured_data"]["b"]["c"], cache["odd"])',
      'set(severity_number, 17) where cache["level"] == "error"',
      'set(attributes["priority"], 14)',
      'set(attributes["priority"], 12) where severity_number == SEVERITY_NUMBER_WARN',
      'set(attributes["priority"], 11) where severity_number == SEVERITY_NUMBER_ERROR',
      'set(attributes["priority"], 10) where severity_number == SEVERITY_NUMBER_FATAL',
    ];
    const body = {
      log: "a\nb",
      application: "my app",
      source: "h",
      authenticated: true,
      level: "error",
      odd: '"]',
    };
    const { text, pipeline } = await relayed(
      line(JSON.stringify(body)) + line("{broken"),
      statements,
    );
    expect(text.split("\n")).toEqual([
      String.raw`<11>1 2026-09-03T08:00:00Z h my_app - - [auth@32473 user_host="h" valid="true"][b c="\"\]"] a#012b`,
      "<14>1 2026-09-03T08:00:00Z - - - - -",
      "",
    ]);
    expect(pipeline.figure("transform.syslog", "Failed statements")).toBe(1);
  });
});

describe("the exporter", () => {
  it.each([
    ['protocol = "rfc3164"', "<165>Sep  3 08:00:00 web shop: é\n"],
    ["enable_octet_counting = true", "46 <165>1 2026-09-03T08:00:00Z web shop - - - é\n"],
  ])("with %s", async (exporter, expected) => {
    expect((await relayed(line("é"), COPY_HEADER, exporter)).text).toBe(expected);
  });

  it("sends one datagram for each record", async () => {
    const socket = createSocket("udp4");
    const datagrams: string[] = [];
    await once(
      socket.on("message", (bytes) => datagrams.push(String(bytes))).bind(0, "127.0.0.1"),
      "listening",
    );
    onTestFinished(() => void socket.close());
    const pipeline = await runPipeline(relay(`port = ${socket.address().port}\nnetwork = "udp"`));
    await sendTcp(pipeline.port(), numberedLines(3));
    await eventually(() => numbersIn(datagrams)).toEqual([0, 1, 2]);
  });

  it.each([
    ["", 1],
    ['level = "none"', 0],
    ['level = "basic"\ndisable_high_cardinality_metrics = false', 2],
  ])("follows debug_metrics { %s }", async (inside, labelCount) => {
    const { pipeline } = await relayed(line(1), COPY_HEADER, `debug_metrics {\n${inside}\n}`);
    const sample = /^otelcol_exporter_sent_log_records_total\{(.*)\}/m.exec(
      await pipeline.metrics(),
    );
    expect(sample?.[1].match(/component_id|server_address/g)?.length ?? 0).toBe(labelCount);
  });

  it("waits longer each time, within its bounds", () => {
    const retry = {
      enabled: true,
      initial_interval: 100,
      max_interval: 300,
      max_elapsed_time: 1300,
      multiplier: 2,
      randomization_factor: 0.5,
    };
    const waits: number[] = [];
    for (const wait of waitsOf(
      retry,
      () => waits.reduce((a, b) => a + b, 0),
      () => 1,
    )) {
      waits.push(wait);
    }
    expect(waits).toEqual([150, 300, 450]);
  });
});

describe("with the receiver down, the queue", () => {
  async function start(queue: string, retries = QUICK_RETRIES, directory?: string, given?: number) {
    const port = given ?? (await findFreePort());
    const text = relay(`port = ${port}\n${PLAIN}\n${retries}\nsending_queue {\n${queue}\n}`);
    return { port, pipeline: await runPipeline(text, {}, directory) };
  }

  it.each([
    ['sizer = "items"\nqueue_size = 5', 5],
    ['sizer = "bytes"\nqueue_size = 100', 2],
  ])("refuses what is over %s", async (queue, kept) => {
    const { port, pipeline } = await start(queue);
    await sendTcp(pipeline.port(), numberedLines(8));
    await eventually(() => pipeline.figure("out", "Refused by the queue")).toBe(8 - kept);
    expect(pipeline.statusOf("out").health).toBe("healthy");
    const collector = await startCollector({ port });
    await eventually(() => numbersIn(collector.lines())).toEqual(range(kept));
  });

  it.each([
    "queue_size = 1\nblock_on_overflow = true",
    "wait_for_result = true",
    "enabled = false",
  ])("pushes back with %s, and loses nothing", async (queue) => {
    const { port, pipeline } = await start(queue);
    const sending = sendTcp(pipeline.port(), numberedLines(20_000));
    await eventually(() => pipeline.figure("out", "Retried")).toBeGreaterThan(3);
    expect(pipeline.figure("syslog.in", "Received")).toBeLessThan(10_000);
    const collector = await startCollector({ port });
    await sending;
    await eventually(() => collector.lines().length).toBe(20_000);
    expect(numbersIn(collector.lines())).toEqual(range(20_000));
    expect(collector.sockets).toHaveLength(1);
  });

  it("gives up when retries are off", async () => {
    const { pipeline } = await start("", "retry_on_failure { enabled = false }");
    await sendTcp(pipeline.port(), numberedLines(2));
    await eventually(() => pipeline.figure("out", "Given up")).toBe(2);
  });

  it("gathers batches up to min_size, splits them at max_size and flushes the rest", async () => {
    const { port, pipeline } = await start(
      'batch {\nmin_size = 4\nmax_size = 4\nsizer = "items"\nflush_timeout = "1h"\n}',
    );
    const collector = await startCollector({ port });
    await sendTcp(pipeline.port(), numberedLines(3));
    expect([pipeline.figure("out", "Queued"), collector.text]).toEqual([1, ""]);
    await sendTcp(pipeline.port(), numberedLines(6, 3));
    await eventually(() => pipeline.figure("out", "Batches")).toBe(3);

    await pipeline.reload(
      relay(`port = ${port}\n${PLAIN}\nsending_queue { batch { flush_timeout = "20ms" } }`),
    );
    await sendTcp(pipeline.port(), line(9));
    await eventually(() => numbersIn(collector.lines())).toEqual(range(10));
  });

  it("on disk outlasts restarts, and sends nothing twice", async () => {
    const [queue, directory] = ["storage = otelcol.storage.file.queue.handler", scratchFolder()];
    const { port, pipeline } = await start(queue, QUICK_RETRIES, directory);
    await sendTcp(pipeline.port(), numberedLines(3));
    await pipeline.stop();

    const collector = await startCollector({ port });
    for (const next of [3, 4]) {
      const again = (await start(queue, QUICK_RETRIES, directory, port)).pipeline;
      await sendTcp(again.port(), line(next));
      await eventually(() => numbersIn(collector.lines())).toEqual(range(next + 1));
      await again.stop();
    }
  });
});
