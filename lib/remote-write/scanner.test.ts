import fc from "fast-check";
import { compressSync, uncompressSync } from "snappy";
import { expect, test } from "vitest";
import { isUserError } from "@/lib/errors/user-error";
import { Aggregator } from "@/lib/aggregation/aggregator";
import { DEFAULT_TUNING } from "@/lib/aggregation/options";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { Kernel } from "./kernel";
import { MessageWriter } from "./message-writer";
import type { ScannedWrite } from "./scanned-write";
import { WriteScanner } from "./scanner";
import { canHold, joinSnappyBlocks, openSnappyBlock } from "./snappy-block";
import { decodeWrite, decodeWriteMessage, encodeWrite, encodeWriteMessage } from "./write-request";
import type { Sample } from "./write-request";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) };
const kernel = new Kernel();
const scanner = new WriteScanner(kernel);

const sample = fc.record(
  {
    timestampMs: fc.oneof(fc.maxSafeInteger(), fc.nat()),
    value: fc.oneof(fc.double(), fc.constant("stale" as const)),
  },
  { noNullPrototype: true },
);
const text = fc.string({ unit: "binary", minLength: 1, maxLength: 60, size: "max" });
const series = fc.record({
  labels: fc.dictionary(text, text, { maxKeys: 4 }).map((labels) => ({ ...labels, __name__: "m" })),
  samples: fc.array(sample, { maxLength: 3 }),
  exemplars: fc.array(fc.uint8Array(), { maxLength: 1 }),
  histograms: fc.array(fc.uint8Array(), { maxLength: 1 }),
  delta: fc.boolean(),
});
const request = fc.record({ series: fc.array(series, { maxLength: 5 }) });
const repetitive = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 80, size: "max" }), fc.nat(40)))
  .map((runs) => Buffer.concat(runs.flatMap(([bytes, times]) => Array(times).fill(bytes))));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });

function mutate(bytes: Uint8Array, changes: Array<[number, number]>): Buffer {
  const mutated = Buffer.from(bytes);
  for (const [at, byte] of changes) mutated[at % bytes.length] = byte;
  return mutated;
}

function samplesOf(write: ScannedWrite, entry: number): Sample[] {
  const { firstSamples, timestampsMs, values, staleFlags } = write;
  return Array.from({ length: firstSamples[entry + 1] - firstSamples[entry] }, (_, index) => {
    const at = firstSamples[entry] + index;
    return { timestampMs: timestampsMs[at], value: staleFlags[at] ? "stale" : values[at] };
  });
}

function uncompressInKernel(block: Uint8Array): Buffer | undefined {
  const { elements, messageBytes } = openSnappyBlock(block);
  if (!canHold(elements, messageBytes) || !kernel.uncompress(elements, messageBytes)) return;
  return Buffer.from(
    kernel.bytes.subarray(kernel.messageStart, kernel.messageStart + messageBytes),
  );
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

test("the scanner finds the samples that were encoded", () => {
  const property = fc.property(request, (sent) => {
    const write = scanner.scan(encodeWrite(sent));
    expect(write.entryCount).toBe(sent.series.length);
    sent.series.forEach(({ samples, histograms }, entry) => {
      expect(samplesOf(write, entry)).toEqual(samples);
      expect(write.sampleCountOf(entry)).toBe(samples.length + histograms.length);
    });
  });
  fc.assert(property, RUNS);
});

test("a damaged message is refused in words, or else is applied without a fault", () => {
  const rule = { metric: "m", keep_labels: ["a"], aggregations: ["sum" as const] };
  const aggregators = [[], [rule]].map((defaultRules) => {
    const aggregator = new Aggregator(() => undefined);
    aggregator.resume(0, DEFAULT_TUNING);
    aggregator.follow(0, { ...EMPTY_PLAN, defaultRules });
    return aggregator;
  });
  let refused = 0;
  const property = fc.property(request, edits, (sent, changes) => {
    const body = compressSync(mutate(encodeWriteMessage(sent), changes));
    for (const aggregator of aggregators) {
      let write: ScannedWrite;
      try {
        write = aggregator.scan(body);
      } catch (error) {
        refused++;
        return isUserError(error);
      }
      aggregator.write(0, write);
    }
    return true;
  });
  fc.assert(property, RUNS);
  expect(refused).toBeGreaterThan(0);
});

test.each([
  ["a series as a number", [0x08, 1]],
  ["a histogram as a number", [0x0a, 4, 0x22, 0, 0x20, 5]],
  ["a sample's value as bytes", [0x0a, 4, 0x12, 2, 0x0a, 0]],
])("%s is refused, as other readers would stumble on it", (_name, bytes) => {
  expect(() => scanner.scan(compressSync(Buffer.from(bytes)))).toThrow("cannot have the wire type");
});

test("the kernel decodes snappy as the library does, damaged blocks too", () => {
  const property = fc.property(repetitive, edits, (bytes, changes) => {
    const block = compressSync(bytes);
    expect(uncompressInKernel(block)?.equals(bytes)).toBe(true);

    const damaged = mutate(block, changes);
    const ours = attempt(() => uncompressInKernel(damaged));
    const isPlausible = (attempt(() => openSnappyBlock(damaged).messageBytes) ?? 0) < 1e6;
    const theirs = isPlausible ? attempt(() => uncompressSync(damaged) as Buffer) : undefined;
    expect(ours?.toString("hex")).toBe(theirs?.toString("hex"));
  });
  fc.assert(property, RUNS);
});

test("joined blocks are one request", () => {
  const property = fc.property(fc.array(request, { minLength: 1, maxLength: 3 }), (requests) => {
    const bodies = requests.map(encodeWrite);
    const joined = decodeWrite(joinSnappyBlocks(bodies));
    expect(joined.series).toEqual(bodies.flatMap((body) => decodeWrite(body).series));
  });
  fc.assert(property, { ...RUNS, numRuns: 50 });
});

test("a fingerprint depends on every byte and the length, and on nothing around them", () => {
  const seen = new Set<string>();
  let count = 0;
  for (const length of [...Array(70).keys(), 1023, 1024, 1025, 2100]) {
    for (let changed = -1; changed < length; changed++, count++) {
      const bytes = Buffer.alloc(length);
      bytes[changed] = 1;
      const fingerprint = kernel.fingerprintOf(bytes).join();
      kernel.fingerprintOf(Buffer.alloc(length + 40, 0xff));
      if (changed < 0) expect(kernel.fingerprintOf(bytes).join()).toBe(fingerprint);
      seen.add(fingerprint);
    }
  }
  expect(seen.size).toBe(count);
});

test("a fingerprint depends on its key", () => {
  const bytes = Buffer.from("up");
  expect(new Kernel(kernel.key).fingerprintOf(bytes)).toEqual(kernel.fingerprintOf(bytes));
  expect(new Kernel().fingerprintOf(bytes)).not.toEqual(kernel.fingerprintOf(bytes));
});

test("the writer's series read back, whatever their size", () => {
  const sizes = fc.constantFrom(0, 1, 9, 1200);
  const property = fc.property(fc.array(fc.tuple(sample, sizes), { maxLength: 4 }), (runs) => {
    const writer = new MessageWriter();
    for (const [{ timestampMs, value }, count] of runs) {
      writer.beginSeries();
      for (let written = 0; written < count; written++) {
        if (value === "stale") writer.staleMarker(timestampMs);
        else writer.sample(timestampMs, value);
      }
      writer.endSeries();
    }
    const read = decodeWriteMessage(writer.take()).series.map(({ samples }) => samples);
    expect(read).toEqual(runs.map(([one, count]) => Array(count).fill(one)));
  });
  fc.assert(property, { ...RUNS, numRuns: 50 });
});

test("the writer's labels read back, whatever their size and script", () => {
  const long = fc.tuple(text, fc.nat(400)).map(([part, times]) => part.repeat(times));
  const property = fc.property(text, long, (name, value) => {
    const writer = new MessageWriter(16);
    writer.beginSeries();
    writer.textLabel(name, value);
    writer.endSeries();
    expect(decodeWriteMessage(writer.take()).series[0].labels).toEqual({ [name]: value });
  });
  fc.assert(property, { ...RUNS, numRuns: 50 });
});

test("a request of too many series is refused before it takes the memory", () => {
  const emptySeries = Buffer.alloc(2 * 500_001, Buffer.from([0x0a, 0]));
  expect(() => scanner.scan(compressSync(emptySeries))).toThrow("more than 500000 series");
});
