import { expect, test } from "vitest";
import { readUsageFile } from "./read-file";

const read = (text) => readUsageFile(Buffer.from(text), 0);
const ENTRY = '{"params":{"query":"up"}}';

test("YAML that overflows the parser's stack is the user's error", () => {
  expect(() => read(`${"- ".repeat(20_000)}a\n- b\n`)).toThrow(/nested more than/);
});

test("YAML with a fault at every character names the first", () => {
  const { stackTraceLimit } = Error;
  expect(() => read(`a: { b${",".repeat(20_000)} }`)).toThrow(/^line 1, column 8/);
  expect(Error.stackTraceLimit).toBe(stackTraceLimit);
});

test.each([
  ['```json\n{\n  "panels": []\n}\n```\n', /^line 1, .*Markdown fence/],
  ["groups:\n  - name:\u00A0a\n    rules: []\n", /^line 2, .*no-break space/],
])("text from a web page is refused with the cause: %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("an entry of a query log may have a trailing comma", () => {
  expect(read(`${ENTRY}\n${ENTRY.replace("}}", "},}")}`)).toMatchObject([{ count: 2 }]);
});

test("a query log may have any number of blank lines", () => {
  expect(read(`${ENTRY}${"\r".repeat(500_000)}${ENTRY}`)).toMatchObject([{ count: 2 }]);
});
