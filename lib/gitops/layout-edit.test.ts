import { expect, test } from "vitest";
import { Edition } from "@/lib/rules/edition";
import { parseLayout } from "./layout";
import { changeToMatch, keepingOtherSegments } from "./layout-edit";

const draft = (name: string, values: string) => ({
  name,
  selector: `{team=~"${values}"}`,
  fallback_to_default: false,
});
const RULES = [{ metric: "a", drop: true }];
const EDITION = Edition.EMPTY.amend({
  version: 1,
  segments: [
    ["1", { id: "1", ...draft("shop", "a|b") }],
    ["2", { id: "2", ...draft("bank", "c") }],
  ],
  patches: [["1", RULES]],
});
const changeOf = (layout: object) => changeToMatch(parseLayout(layout), EDITION);

test("what is the same, in any order of fields, or is left out, is not touched", () => {
  const ruleSets = [{ segment: "shop", rules: [{ drop: true, metric: "a" }] }];
  expect(
    changeOf({ segments: [draft("bank", "c"), draft("shop", "a|b")], ruleSets }),
  ).toMatchObject({ segments: [], ruleSets: [] });
  expect(changeOf({})).toMatchObject({ segments: [], ruleSets: [] });
});

test("segments trade values, and a renamed one keeps its id", () => {
  expect(changeOf({ segments: [draft("store", "a|c"), draft("bank", "b")] })).toMatchObject({
    segments: [
      ["1", { name: "store" }],
      ["2", { name: "bank" }],
    ],
    ruleSets: [],
  });
});

test("a segment that is left out goes with its rules", () => {
  expect(changeOf({ segments: [draft("bank", "c")] })).toMatchObject({
    segments: [["1", null]],
    ruleSets: [["1", []]],
  });
});

test("a merged layout adds and changes segments, and removes none", () => {
  const layout = parseLayout({ segments: [draft("bank", "c|d"), draft("ads", "e")] });
  expect(changeToMatch(keepingOtherSegments(layout, EDITION), EDITION)).toMatchObject({
    segments: [
      ["2", { selector: '{team=~"c|d"}' }],
      [expect.any(String), { name: "ads" }],
    ],
    ruleSets: [],
  });
});

test.each([
  [{ segments: [draft("shop", "a"), draft("bank", "a")] }, 'claims "a", which belongs to "bank"'],
  [{ segments: [draft("shop", "a"), draft("shop", "b")] }, 'lists "shop" twice'],
  [
    { segments: [draft("shop", "a"), { name: "b", selector: '{env="b"}' }] },
    'uses the label "env"',
  ],
  [{ segments: [draft("shop", "a.*")] }, "segment 1: selector is"],
  [{ ruleSets: [{ segment: "shoe", rules: [] }] }, 'rules-shoe.json: there is no segment "shoe"'],
])("%j is refused", (layout, problem) => {
  expect(() => changeOf(layout)).toThrow(problem);
});
