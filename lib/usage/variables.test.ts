import { expect, it } from "vitest";
import { fillVariables, VARIABLE } from "./variables";

it.each([
  ["rate(m[$__rate_interval])", "rate(m[1m])"],
  ["m[${__range_s}s:$step] offset $shift", "m[5m:30s] offset 30s"],
  ["m[[[interval]]]", "m[30s]"],
  ['m{a="$a", b=~"x-${b:regex}", c=~\'[[c]]$\'}', 'm{a="V", b=~"x-V", c=~\'V$\'}'],
  ['m{$label="x", a=$value, $filters}', 'm{V="x", a="V", V="V"}'],
  ["sum by ($group) (${prefix}_total) / $__interval_ms", "sum by (V) (V_total) / 1"],
  [
    'label_replace(m, "a", "$1", "b", "[(.*)") > $limit',
    'label_replace(m, "a", "$1", "b", "[(.*)") > V',
  ],
])("fills %s", (query, filled) => {
  expect(fillVariables(query).replaceAll(VARIABLE, "V")).toBe(filled);
});
