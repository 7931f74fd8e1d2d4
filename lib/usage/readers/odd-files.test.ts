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

test.each(["labels: *shared", "<<: *shared"])("every rule of a file may say %s", (use) => {
  const rules = `  - { alert: a, expr: up, ${use} }\n`.repeat(500);
  expect(read(`x: &shared { for: 5m }\ngroups:\n- name: g\n  rules:\n${rules}`)).toHaveLength(500);
});

test.each([
  ["lists", (inner) => `[${Array(9).fill(inner)}]`],
  ["merges", (inner) => `{ <<: [${Array(9).fill(inner)}] }`],
])("aliases that multiply in %s are refused", (_name, repeat) => {
  const levels = Array.from(
    { length: 9 },
    (_, at) => `a${at + 1}: &a${at + 1} ${repeat(`*a${at}`)}`,
  );
  expect(() => read(["a0: &a0 { b: c }", ...levels].join("\n"))).toThrow(/alias/);
});

test("many aliases of one large value are refused", () => {
  const text = `a: &a [${Array(3000).fill(1)}]\nb: [${Array(1000).fill("*a")}]`;
  expect(() => read(text)).toThrow("with its aliases it has over 2000000 values");
});
