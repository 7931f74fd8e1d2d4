import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LogReader, type Damage } from "./log-reader";
import { SegmentLog } from "./segment-log";
import { damage, scratchFolder } from "./testing/scratch-folder";

const FORMAT = { magic: "TEST", version: 1 };
const WORDS = ["first", "second", "third"];

function written() {
  const folder = scratchFolder();
  const log = new SegmentLog(folder, FORMAT, 1);
  for (const word of WORDS) log.append([Buffer.from(word.slice(0, 2)), Buffer.from(word.slice(2))]);
  log.rotate();
  return { folder, path: log.pathOf(1), bytes: readFileSync(log.pathOf(1)) };
}

function readAll(log: SegmentLog) {
  const damages: Damage[] = [];
  const reader = new LogReader(log, 0, (found) => damages.push(found));
  const words: string[] = [];
  for (let payload = reader.next(); payload; payload = reader.next()) words.push(String(payload));
  reader.close();
  return { words, damages };
}

test("a reader goes on with what is appended after it reached the end", async () => {
  const log = new SegmentLog(scratchFolder(), FORMAT, 1);
  const reader = new LogReader(log, 0, () => expect.unreachable());
  for (const word of WORDS) {
    expect(reader.next()).toBeUndefined();
    log.append([Buffer.from(word)]);
    expect(String(reader.next())).toBe(word);
    if (word === "second") await log.removeBefore(log.rotate());
  }
  expect(readAll(log).words).toEqual(["third"]);
});

test("wherever a file is torn, the whole frames are read and the log goes on", () => {
  const { bytes } = written();
  for (let length = 0; length < bytes.length; length++) {
    const { folder, path } = written();
    truncateSync(path, length);
    const log = new SegmentLog(folder, FORMAT, 1);
    log.append([Buffer.from("next")]);
    log.rotate();

    const whole = WORDS.filter((word) => bytes.indexOf(word) + word.length <= length);
    const { words, damages } = readAll(log);
    expect(words).toEqual([...whole, "next"]);
    expect(damages.every(({ isTornEnd }) => isTornEnd)).toBe(true);
  }
});

test("whichever byte of a frame is damaged, only that frame is lost, and that is reported", () => {
  const { bytes } = written();
  const start = bytes.indexOf("first") + "first".length;
  for (let offset = start; offset < bytes.indexOf("second") + "second".length; offset++) {
    const { folder, path } = written();
    damage(path, offset);
    expect(readAll(new SegmentLog(folder, FORMAT, 1))).toEqual({
      words: ["first", "third"],
      damages: [{ path, offset: start, bytes: 18, isTornEnd: false }],
    });
  }
});

test("the next frame is found however long the damaged one is", () => {
  for (let length = 4075; length < 4090; length++) {
    const log = new SegmentLog(scratchFolder(), FORMAT, 1);
    for (const payload of ["x".repeat(length), "next"]) log.append([Buffer.from(payload)]);
    log.rotate();
    damage(log.pathOf(1), 100);
    expect(readAll(log)).toMatchObject({ words: ["next"], damages: [{ bytes: length + 12 }] });
  }
});

test("a log from a newer release is refused", () => {
  const { folder, path, bytes } = written();
  bytes.writeUInt32LE(2, 4);
  writeFileSync(path, bytes);
  expect(() => new SegmentLog(folder, FORMAT, 1)).toThrow(/format version 2.*run the newer/);
});
