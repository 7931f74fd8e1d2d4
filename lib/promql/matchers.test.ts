import { expect, test } from "vitest";
import { mayMatch } from "./matchers";

const matches = (value, text, op = "=~") => mayMatch({ name: "pod", op, value }, text);

test("a pattern with the usual repeats is judged exactly", () => {
  const pod = "shop-[a-z0-9]{8,10}-[a-z0-9]{5}";
  expect([matches(pod, "shop-5d4f8b7c9-x2k4p"), matches(pod, "shop")]).toEqual([true, false]);
});

test.each([
  ["many repeats", "(a{1,1000})".repeat(1400)],
  ["nested repeats", `(((${"a.".repeat(5000)}){10}){10}){10}`],
  ["open repeats", "(a{900,})".repeat(100)],
])("a pattern that would be huge through %s is not compiled, and may match", (_name, pattern) => {
  expect([matches(pattern, "b"), matches(pattern, "b", "!~")]).toEqual([true, true]);
});

test("a list of names is judged exactly, however long", () => {
  const pattern = Array.from({ length: 20_000 }, (_, index) => `pod-${index}`).join("|");
  expect([matches(pattern, "pod-19999"), matches(pattern, "pod-x")]).toEqual([true, false]);
});
