import { expect, test } from "vitest";
import type { Rule } from "@/lib/rules/rule";
import { TRIAL_MANAGER } from "@/lib/trials/trial";
import { toFields, toRule } from "./form-fields";

const RULE: Rule = { metric: "m", drop_labels: ["pod"], aggregations: ["sum"] };

function withoutRawSeries(owner: string): Rule {
  const former = { ...RULE, ingest: true, managed_by: owner };
  expect(toRule(toFields(former), former)).toEqual(former);
  return toRule({ ...toFields(former), ingest: false }, former);
}

test("a rule keeps its owner, unless that was a trial which the edit ends", () => {
  expect(withoutRawSeries("terraform")).toEqual({ ...RULE, managed_by: "terraform" });
  expect(withoutRawSeries(TRIAL_MANAGER)).toEqual(RULE);
});
