import { expect, it } from "vitest";
import { parseExposition } from "./exposition";

it.each([
  ["up 1", { __name__: "up" }, 1],
  [
    'a{b="c,} \\"\\n\\\\", d="",} -1.5e3 1700000000000',
    { __name__: "a", b: 'c,} "\n\\', d: "" },
    -1500,
  ],
  ['{"a.b", "c.d"="e"} +Inf', { __name__: "a.b", "c.d": "e" }, Infinity],
  ['a{} NaN # {trace_id="1"} 2', { __name__: "a" }, NaN],
])("reads %s", (line, labels, value) => {
  expect(parseExposition(`# HELP a text\n\n${line}\n# EOF`).samples).toMatchObject([
    { labels, value },
  ]);
});

it("reads a sample's time, and a family's help and unit", () => {
  const scrape = parseExposition(
    "# HELP a Two\\nlines\n# TYPE a gauge\n# UNIT a bytes\na 1 1700.5",
  );
  expect(scrape).toEqual({
    samples: [{ labels: { __name__: "a" }, value: 1, timestamp: 1700.5 }],
    metadata: [{ family: "a", type: "gauge", help: "Two\nlines", unit: "bytes" }],
  });
});

it("reads types", () => {
  expect(parseExposition("# TYPE a counter\n# TYPE b untyped").metadata).toMatchObject([
    { family: "a", type: "counter" },
  ]);
});

it.each(["<html>", "a", 'a{b="c} 1', "a{b} 1", '{b="c"} 1'])("names the line of %s", (line) => {
  expect(() => parseExposition(`up 1\n${line}`)).toThrow("line 2");
});
