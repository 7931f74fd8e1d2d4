import fc from "fast-check";
import { dump } from "js-yaml";
import { expect, test } from "vitest";
import { parseYaml } from "./parse-yaml";

test("what is written as YAML is read back", () => {
  const documents = fc.array(fc.dictionary(fc.string(), fc.jsonValue(), { noNullPrototype: true }));
  fc.assert(
    fc.property(documents, (values) => {
      const text = values.map((value) => `---\n${dump(value)}`).join("");
      expect(JSON.stringify(parseYaml(text))).toBe(JSON.stringify(values));
    }),
    { seed: 1 },
  );
});

test.each([
  ["brackets that close under their name", "a:\n  b: [\n    1\n  ]\n", { a: { b: [1] } }],
  ["a name like a date", "name: 2026-01-01\n", { name: "2026-01-01" }],
  ["other tools' tags", "a: !secret b\nc: !list [1]\n", { a: "b", c: [1] }],
  ["a merge", "a: &a { b: 1 }\nc: { <<: *a, d: 2 }\n", { a: { b: 1 }, c: { b: 1, d: 2 } }],
  ["a no-break space in a text", "a: |\n  \u00A0b\n", { a: "\u00A0b\n" }],
])("takes %s", (_name, text, value) => {
  expect(parseYaml(text)).toEqual([value]);
});

test.each([
  ["deep nesting", `${"- ".repeat(20_000)}a\n`, /^line 1, .*nested more than 200 deep/],
  ["the first of many faults", `a: { b${",".repeat(20_000)} }`, /^line 1, column 8/],
  ["a name that appears twice", "a: 1\nb: 2\na: 3\n", /^line 3, column 1: duplicated/],
  ["a Markdown fence", '```json\n{\n  "panels": []\n}\n```\n', /^line 1, .*Markdown fence/],
  ["a no-break space", "a:\n  - b:\u00A0c\n    d: []\n", /^line 2, column 7: .*no-break space/],
])("names the place of %s", (_name, text, message) => {
  expect(() => parseYaml(text)).toThrow(message);
});

test("aliases that multiply are refused", () => {
  const levels = Array.from(
    { length: 9 },
    (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`,
  );
  expect(() => parseYaml(["a0: &a0 b", ...levels].join("\n"))).toThrow("over 2000000 values");
});

test.each(["*a", "{ <<: *a }"])("many of %s for one large value are refused", (use) => {
  const fields = Array.from({ length: 3000 }, (_, at) => `k${at}: 1`);
  const text = `a: &a { ${fields.join(", ")} }\nb: [${Array(1000).fill(use).join(", ")}]`;
  expect(() => parseYaml(text)).toThrow(/aliases .* over 2000000 values/);
});
