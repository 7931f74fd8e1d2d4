import assert from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { DEFAULT_TUNING } from "@/lib/aggregation/options";
import { decodeEntry, encodeEntry, type LogEntry } from "@/lib/cluster/records";
import { encodeFileHeader } from "@/lib/journal/file-header";
import { encodeFrameHeader } from "@/lib/journal/frames";
import { LogReader } from "@/lib/journal/log-reader";
import type { SegmentLog } from "@/lib/journal/segment-log";
import { DamagedFileError, readStateFile, writeStateFile } from "@/lib/journal/state-file";
import { EMPTY_PLAN } from "@/lib/rules/plan";
import { NOW_MS, SCRATCH_PATH, type Target } from "./target";

const FORMAT = { magic: "FUZZ", version: 1 };

const STATE = {
  names: new Map([["pod", 1]]),
  rows: Int32Array.of(1, 2, 3),
  values: Float64Array.of(0.5, 7),
};

const ENTRIES: LogEntry[] = [
  { kind: "tick" },
  { kind: "plan", plan: EMPTY_PLAN, effectiveAtMs: NOW_MS },
  { kind: "settings", settings: DEFAULT_TUNING },
  { kind: "heard", replicas: [["cluster", "replica"]] },
];

function journalOf(payloads: Buffer[]): Buffer {
  const frames = payloads.flatMap((payload) => [encodeFrameHeader([payload]), payload]);
  return Buffer.concat([encodeFileHeader(FORMAT), ...frames]);
}

function readJournal(input: Buffer): void {
  writeFileSync(SCRATCH_PATH, input);
  const log = { sizes: new Map([[0, input.length]]), format: FORMAT, pathOf: () => SCRATCH_PATH };
  const reader = new LogReader(log as unknown as SegmentLog, 0, () => {});
  try {
    while (reader.next());
  } finally {
    reader.close();
  }
}

function savedState(): Buffer {
  writeStateFile(SCRATCH_PATH, FORMAT, STATE);
  return readFileSync(SCRATCH_PATH);
}

/** A damaged file must never pass for another state. */
function readCheckpoint(input: Buffer): void {
  writeFileSync(SCRATCH_PATH, input);
  assert.deepEqual(readStateFile(SCRATCH_PATH, FORMAT), STATE);
}

export const STORED_TARGETS: Record<string, Target> = {
  journal: { seeds: [journalOf([Buffer.from("one"), Buffer.alloc(90, "two")])], run: readJournal },
  checkpoint: { seeds: [savedState()], run: readCheckpoint, ownError: DamagedFileError },
  "kafka-records": {
    seeds: ENTRIES.map(encodeEntry).map(({ key, value }) =>
      Buffer.concat([key ?? Buffer.of(), value]),
    ),
    run: (input) => decodeEntry({ key: input.subarray(0, 2), value: input.subarray(2) }),
  },
};
