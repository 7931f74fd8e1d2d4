import { expect, test } from "vitest";
import { formatSegmentSelector } from "./format-selector";
import { parseSegmentSelector } from "./selector";

test.each([
  ["team", ["a.b"]],
  ["team", ["a.b", "(c|d)", 'e"\\', "ml-dev", "é*"]],
  ["service.namespace", ["a", "b"]],
])("a selector of %s for %j reads back as those values", (label, values) => {
  expect(parseSegmentSelector(formatSegmentSelector(label, values))).toEqual({ label, values });
});
