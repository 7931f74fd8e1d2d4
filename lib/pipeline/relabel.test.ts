import { expect, it } from "vitest";
import { Labels } from "@/lib/logs/labels";
import { scopeOf } from "./check";
import { decode } from "./decode";
import { compileRules, RULE, type Rule } from "./relabel";
import type { Block } from "./syntax/ast";
import { parsePipeline } from "./syntax/parse";

const INPUT = { a: "foo", b: "Bar", c: "baz" };

it.each<[string, Record<string, string> | "dropped"]>([
  ['source_labels = ["a"] | target_label = "b"', { ...INPUT, b: "foo" }],
  [
    'source_labels = ["a", "x", "b"] | regex = "f(.*);;(?P<n>.*)" | target_label = "d" | replacement = "${1}x$n$1x$$"',
    { ...INPUT, d: "ooxBar$" },
  ],
  ['source_labels = ["a"] | regex = "o+" | target_label = "d"', INPUT],
  ['source_labels = ["a"] | target_label = "to_$1" | replacement = "x"', { ...INPUT, to_foo: "x" }],
  ['source_labels = ["x"] | target_label = "a"', { b: "Bar", c: "baz" }],
  ['action = "keep" | source_labels = ["a"] | regex = "fo"', "dropped"],
  ['action = "drop" | source_labels = ["a", "c"] | separator = "-" | regex = "foo-.*"', "dropped"],
  ['action = "keepequal" | source_labels = ["a"] | target_label = "b"', "dropped"],
  ['action = "dropequal" | source_labels = ["a"] | target_label = "b"', INPUT],
  ['action = "lowercase" | source_labels = ["b"] | target_label = "b"', { ...INPUT, b: "bar" }],
  ['action = "uppercase" | source_labels = ["b"] | target_label = "d"', { ...INPUT, d: "BAR" }],
  [
    'action = "hashmod" | source_labels = ["c"] | target_label = "d" | modulus = 1000',
    { ...INPUT, d: "976" },
  ],
  [
    'action = "labelmap" | regex = "([ab])" | replacement = "x_$1"',
    { ...INPUT, x_a: "foo", x_b: "Bar" },
  ],
  ['action = "labeldrop" | regex = "[ab]"', { c: "baz" }],
  ['action = "labelkeep" | regex = "[ab]"', { a: "foo", b: "Bar" }],
])("%s", (rule, expected) => {
  const [block] = parsePipeline(`rule {\n${rule.replaceAll(" | ", "\n")}\n}`) as Block[];
  const { args, findings } = decode(
    block,
    RULE,
    scopeOf(new Map(), {}, () => undefined),
  );
  expect(findings).toEqual([]);
  const relabel = compileRules([args as Rule]);
  // The second time, the answer comes from what the rule remembers.
  for (const labels of [Labels.from(INPUT), Labels.from(INPUT)]) {
    expect(relabel(labels) ? Object.fromEntries(labels.entries()) : "dropped").toEqual(expected);
  }
});
