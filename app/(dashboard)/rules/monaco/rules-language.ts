import { getLocation, parse } from "jsonc-parser";
import { languages, Range } from "monaco-editor/editor";
import { jsonDefaults } from "monaco-editor/languages/features/json/register";
import { z } from "zod";
import type { MetricSummary } from "@/lib/inventory/browse";
import { matchesMetric, type Rule } from "@/lib/rules/rule";
import { RuleSchema } from "@/lib/rules/rule-schema";
import { plural } from "@/lib/text/plural";

export const RULES_FILE_SUFFIX = ".rules.json";

jsonDefaults.setDiagnosticsOptions({
  validate: true,
  enableSchemaRequest: false,
  schemaValidation: "error",
  // The server takes both.
  comments: "ignore",
  trailingCommas: "ignore",
  schemas: [
    {
      uri: "metricfold:rules",
      fileMatch: [`*${RULES_FILE_SUFFIX}`],
      schema: z.toJSONSchema(z.array(RuleSchema), { target: "draft-7" }),
    },
  ],
});

interface Name {
  name: string;
  detail: string;
}

/** Offers the names of the metrics that arrive and of their labels, until it is disposed of. */
export function completeNames(metrics: readonly MetricSummary[]): { dispose(): void } {
  return languages.registerCompletionItemProvider("json", {
    triggerCharacters: ['"'],
    provideCompletionItems(model, position) {
      const text = model.getValue();
      const cursor = model.getOffsetAt(position);
      const { path, isAtPropertyKey, previousNode } = getLocation(text, cursor);
      if (isAtPropertyKey) return { suggestions: [] };

      const { offset, length } = previousNode ?? { offset: cursor, length: 0 };
      const range = Range.fromPositions(
        model.getPositionAt(offset),
        model.getPositionAt(offset + length),
      );
      const kind = languages.CompletionItemKind.Value;
      return {
        suggestions: namesAt(path, text, metrics).map(({ name, detail }) => {
          const quoted = JSON.stringify(name);
          return { label: name, detail, kind, range, insertText: quoted, filterText: quoted };
        }),
      };
    },
  });
}

function namesAt(
  [position, field, item]: Array<string | number>,
  text: string,
  metrics: readonly MetricSummary[],
): Name[] {
  if (field === "metric") {
    return metrics.map(({ name, series }) => ({
      name,
      detail: plural(series, "series", "series"),
    }));
  }
  if ((field !== "drop_labels" && field !== "keep_labels") || item === undefined) return [];

  const rule: Partial<Rule> = parse(text)?.[position] ?? {};
  const pattern = { metric: String(rule.metric ?? ""), match_type: rule.match_type };
  const labels = metrics
    .filter(({ name }) => matchesMetric(pattern, name))
    .flatMap(({ labels }) => labels)
    .sort((one, other) => one.cardinality - other.cardinality);
  return Array.from(new Map(labels.map((label) => [label.name, label])).values(), (label) => {
    return { name: label.name, detail: plural(label.cardinality, "value") };
  });
}
