import type { ScrapedSample } from "@/lib/analysis/exposition";
import { mapChildren, type Expr, type Matcher, type Selector } from "@/lib/promql/ast";
import { admits, metricNameOf, patternOf } from "@/lib/promql/matchers";
import { parseQuery } from "@/lib/promql/parse";
import { printQuery } from "@/lib/promql/print";
import { fillVariables, VARIABLE } from "@/lib/usage/variables";

type Labels = ScrapedSample["labels"];

/** Gives a dashboard's variables values that the fleet has, as somebody at the dashboard would. */
export class VariableFiller {
  private readonly seriesByMetric = new Map<string, Labels[]>();

  constructor(samples: ScrapedSample[]) {
    for (const { labels } of samples) {
      const series = this.seriesByMetric.get(labels.__name__) ?? [];
      series.push(labels);
      this.seriesByMetric.set(labels.__name__, series);
    }
  }

  /** Once with one value for each variable, and once with "All" where the query allows that. */
  fillIn(query: string): string[] {
    const tree = parseQuery(fillVariables(query));
    const filled = [false, true].map((picksAll) =>
      printQuery(this.fill(tree, picksAll, new Map())),
    );
    return [...new Set(filled)];
  }

  private fill(node: Expr, picksAll: boolean, chosen: Map<string, string>): Expr {
    if (node.kind !== "selector") {
      return mapChildren(node, (child) => this.fill(child, picksAll, chosen));
    }
    // A variable on its own is a number, as in topk($count, …).
    if (metricNameOf(node.matchers) === VARIABLE) return { kind: "number", value: 5 };

    const example = this.exampleOf(node, chosen);
    const matchers = node.matchers.map((matcher): Matcher => {
      const { name, op, value } = matcher;
      if (!value.includes(VARIABLE) || op.startsWith("!")) return matcher;
      if (op === "=~" && picksAll) return { ...matcher, value: ".*" };
      const choice = example?.[name] ?? chosen.get(name) ?? "";
      if (example) chosen.set(name, choice);
      return { ...matcher, value: op === "=" ? choice : patternOf([choice]) };
    });
    return { ...node, matchers };
  }

  /** A series that the selector can match, by preference one that fits the choices so far. */
  private exampleOf({ matchers }: Selector, chosen: Map<string, string>): Labels | undefined {
    const fixed = matchers.filter(({ value }) => !value.includes(VARIABLE));
    const open = matchers.filter((matcher) => !fixed.includes(matcher)).map(({ name }) => name);
    const candidates = (this.seriesByMetric.get(metricNameOf(fixed) ?? "") ?? []).filter((labels) =>
      fixed.every(({ name }) => admits(fixed, name, labels[name] ?? "")),
    );
    const fits = (labels: Labels): boolean =>
      open.every((name) => name in labels && labels[name] === (chosen.get(name) ?? labels[name]));
    return candidates.find(fits) ?? candidates.at(0);
  }
}
