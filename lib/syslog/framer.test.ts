import fc from "fast-check";
import { expect, it } from "vitest";
import { splitDatagram, StreamFramer } from "./framer";

function framesOf(chunks: Array<string | Buffer>, maxBytes = 20): string[] {
  const frames: string[] = [];
  const framer = new StreamFramer(maxBytes, (line, wasCut) =>
    frames.push(wasCut ? `${line}…` : line),
  );
  for (const chunk of chunks) framer.push(Buffer.from(chunk));
  framer.end();
  return frames;
}

it("hands a message over at its own line feed", () => {
  const frames: string[] = [];
  new StreamFramer(100, (line) => frames.push(line)).push(Buffer.from("<1>a\n<1>b"));
  expect(frames).toEqual(["<1>a"]);
});

it.each([
  ["terminators", "<1>a\r\n\n<1>b\0\n<1>c", ["<1>a", "<1>b", "<1>c"]],
  ["counts, in bytes", "7 <1>é\nb\n4 <1>c", ["<1>é\nb", "<1>c"]],
  ["digits that are no count", "2026-03-14 x\n500 <1ms\n", ["2026-03-14 x", "500 <1ms"]],
  ["a long line", `<1>${"é".repeat(50)}\n<1>b\n`, [`<1>${"é".repeat(8)}…`, "<1>b"]],
  ["a long counted frame", `53 <1>${"a\n".repeat(25)}4 <1>b`, [`<1>${"a\n".repeat(8)}a…`, "<1>b"]],
  ["a counted frame that breaks off", "15 <1>a", ["<1>a"]],
])("reads %s", (_name, stream, frames) => {
  expect(framesOf([stream])).toEqual(frames);
});

it("delivers bytes that are not UTF-8", () => {
  expect(framesOf([Buffer.from("<1>caf\xe9\n", "latin1")])).toEqual(["<1>caf\uFFFD"]);
});

it("gives the same messages for any split of a stream", () => {
  const piece = fc.constantFrom(
    "<14>",
    "4 ",
    "12 ",
    "30 ",
    "7",
    " ",
    "\n",
    "\r\n",
    "\0",
    "text",
    "温度",
    "<",
  );
  const stream = fc
    .array(piece, { maxLength: 80, size: "max" })
    .map((pieces) => Buffer.from(pieces.join("")));
  fc.assert(
    fc.property(stream, fc.array(fc.nat(300), { maxLength: 60, size: "max" }), (bytes, offsets) => {
      const cuts = [0, ...offsets.sort((a, b) => a - b), Infinity];
      const chunks = cuts.slice(1).map((end, index) => bytes.subarray(cuts[index], end));
      expect(framesOf(chunks)).toEqual(framesOf([bytes]));
    }),
    { seed: 6587, numRuns: 2000 },
  );
});

it.each([
  ["<1>no line feed", ["<1>no line feed"]],
  ["<1>a\0", ["<1>a"]],
  ["<1>a\nmore\n<2>b\n", ["<1>a\nmore", "<2>b"]],
  ["4 <1>a\n4 <1>b", ["<1>a", "<1>b"]],
  ["a fragment", ["a fragment"]],
])("splits the datagram %j", (datagram, expected) => {
  const frames: string[] = [];
  splitDatagram(Buffer.from(datagram), 100, (line) => frames.push(line));
  expect(frames).toEqual(expected);
});
