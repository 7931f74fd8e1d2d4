import { expect, test } from "vitest";
import { withoutKnown } from "./exemption";

const NOW_MS = Date.parse("2030-01-15T00:00:00Z");
const UP = { metric: "up", keep_labels: ["pod", "zone"] };
const stored = (draft) => ({ ...draft, id: "1", created_at: "", updated_at: "" });

test("a stored exemption is known in any spelling, and a repeat is taken once", () => {
  const respelled = { ...UP, match_type: "exact", keep_labels: ["zone", "pod"], expires_at: "" };
  const other = { metric: "other" };
  expect(withoutKnown([UP, respelled, other, other], [stored(UP)], NOW_MS)).toEqual([other]);
});

test.each([
  { match_type: "prefix" },
  { keep_labels: ["pod"] },
  { disable_recommendations: true },
  { reason: "another team's" },
  { expires_at: "2030-02-01T00:00:00Z" },
  { active_interval: "30d" },
])("one that differs by %j is new", (difference) => {
  expect(withoutKnown([UP], [stored({ ...UP, ...difference })], NOW_MS)).toEqual([UP]);
});

test("one with an interval is known until that has run out", () => {
  const draft = { ...UP, active_interval: "30d" };
  const until = (expires_at) => withoutKnown([draft], [stored({ ...draft, expires_at })], NOW_MS);
  expect(until("2030-02-01T00:00:00Z")).toEqual([]);
  expect(until("2030-01-01T00:00:00Z")).toEqual([draft]);
});
