import { z } from "zod";
import { hasField, placeOf, readAs, type DocumentReader } from "./reader";

// YAML reads `expr: 1` and `name: 2024` as numbers.
const Text = z.union([z.string(), z.number()]).transform(String);

const RuleFile = z.object({
  groups: z
    .array(
      z.object({
        name: Text.optional(),
        rules: z
          .array(z.object({ alert: Text.optional(), record: Text.optional(), expr: Text }))
          .nullish(),
      }),
    )
    .nullable(),
});

/** Prometheus' alerting and recording rules. */
export const readRuleFile: DocumentReader = (document) => {
  if (!hasField(document, "groups")) return undefined;
  const { groups } = readAs(RuleFile, document, "rule file");
  return (groups ?? []).flatMap((group) =>
    (group.rules ?? []).map((rule) => ({
      kind: "rule",
      place: placeOf(group.name, rule.alert ?? rule.record),
      query: rule.expr,
      count: 1,
    })),
  );
};
