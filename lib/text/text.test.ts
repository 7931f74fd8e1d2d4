import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText } from "./decode-text";
import { parseJson } from "./parse-json";

const CLEAN = '{\n  "name": "指标 é"\n}\n';
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${CLEAN}`)],
  ["CRLF", Buffer.from(CLEAN.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(CLEAN.replaceAll("\n", "\r"))],
  ["UTF-16LE with a mark", utf16(`\uFEFF${CLEAN}`)],
  ["UTF-16BE with a mark", utf16(`\uFEFF${CLEAN}`).swap16()],
  ["UTF-16LE", utf16(CLEAN)],
  ["UTF-16BE", utf16(CLEAN).swap16()],
])("%s reads like the clean file", (_, bytes) => {
  expect(decodeText(bytes)).toBe(CLEAN);
});

test("another encoding is refused with its place", () => {
  expect(() => decodeText(Buffer.from("a\ncafé!", "latin1"))).toThrow(
    "line 2, column 4: this is not valid UTF-8; save the file as UTF-8",
  );
});

test("comments and trailing commas are accepted", () => {
  expect(parseJson('// rules\n[{"a": 1, /* b */},]')).toEqual([{ a: 1 }]);
});

test.each([
  ['{\n "a": 1\n "b": 2}', "line 3, column 2: expected a comma"],
  ["", "line 1, column 1: expected a value"],
  ["[".repeat(100_000), "line 1, column 201: nested more than 200 deep"],
  ['{"a": 1, "a": 2}', 'line 1, column 10: the field "a" appears twice'],
])("bad JSON names its place (%#)", (text, message) => {
  expect(() => parseJson(text, { uniqueFields: true })).toThrow(message);
});

test("a field named __proto__ is only a field", () => {
  expect(Object.keys(parseJson('{"__proto__": {"a": 1}}') as object)).toEqual(["__proto__"]);
});

test("strict JSON reads as it does with JSON.parse", () => {
  const property = fc.property(fc.json(), (text) => {
    expect(parseJson(text)).toEqual(JSON.parse(text));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a long run of white space is refused with its place", () => {
  const padded = (length) => `[\n1,${" \n".repeat(length / 2)}2]`;
  expect(parseJson(padded(65_536))).toEqual([1, 2]);
  expect(() => parseJson(padded(65_538))).toThrow(/^line 2, column 3: over 65536 blank/);
});
