import { expect, test } from "vitest";
import { readUsageFile } from "./read-file";

const read = (text) => readUsageFile(Buffer.from(text), 0);
const ENTRY = '{"params":{"query":"up"}}';

test("a rule file that is indented with no-break spaces is not taken for one without rules", () => {
  const text = "groups:\n  - name: a\n    rules:\n      - alert: b\n        expr: up\n";
  expect(read(text)).toHaveLength(1);
  expect(() => read(text.replaceAll("  ", "\u00A0 "))).toThrow(/^line 2, .*no-break spaces/);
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
