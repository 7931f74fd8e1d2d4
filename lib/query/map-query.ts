import { mapChildren, type Expr } from "@/lib/promql/ast";
import { analyzeQuery, type SelectorUse } from "@/lib/promql/needs";
import { printQuery } from "@/lib/promql/print";
import type { MappingContext, MappingRun } from "./context";
import { Effort } from "./effort";
import type { Mapping } from "./mapping";
import { spoiledTimes, withoutPointsAt } from "./missing-input";
import { toHarm, type Problem } from "./problems";
import type { QueryTimes } from "./reach";
import { AggregateRewriter } from "./rewrite-aggregate";
import { findRightEdge } from "./right-edge";
import { IS_RAW, SelectorView } from "./selector-view";
import { TimeSet } from "./time-set";
import { viewsOfUnnamed } from "./unnamed-selector";

const MAX_WARNINGS = 20;

/** Each takes a node whose children are already rewritten. */
type Rewrites = Map<Expr, (node: Expr) => Expr>;

interface SelectorMapping {
  rewrites: Rewrites;
  problems: Problem[];
  spoiled: TimeSet[];
}

export async function mapQuery(
  root: Expr,
  asked: QueryTimes,
  context: MappingContext,
): Promise<Mapping> {
  const uses = analyzeQuery(root).filter(({ need }) => need.kind !== "inspection");
  const edge = await findRightEdge(uses, asked, { ...context, effort: new Effort() });
  const times = edge?.times ?? asked;
  // A range that lies wholly past the edge is still checked, as its refusal or warning holds.
  const judged = times.startMs <= times.endMs ? times : { ...times, startMs: times.endMs };

  const run = { ...context, effort: new Effort() };
  const selectors: SelectorMapping[] = [];
  for (const use of uses) selectors.push(await mapSelector(use, judged, run));

  const harms = selectors.flatMap(({ problems }) => problems.map(toHarm));
  if (edge?.isOverdue) {
    harms.unshift({ metric: edge.metric, cause: "overdue", message: edge.message });
  }
  const refusal = harms.find(({ cause }) => cause === "needs-raw-series");
  const distinct = new Map(harms.map((harm) => [harm.message, harm]));

  const rewrites: Rewrites = new Map(selectors.flatMap((selector) => [...selector.rewrites]));
  const spoiled = TimeSet.union(selectors.flatMap((selector) => selector.spoiled));
  const isUnchanged = rewrites.size === 0 && spoiled.isEmpty;
  return {
    query:
      isUnchanged || refusal
        ? undefined
        : printQuery(withoutPointsAt(rewrite(root, rewrites), spoiled)),
    times,
    refusal,
    warnings: refusal ? [] : [...distinct.values()].slice(0, MAX_WARNINGS),
    infos: edge && !edge.isOverdue ? [edge.message] : [],
  };
}

async function mapSelector(
  use: SelectorUse,
  times: QueryTimes,
  run: MappingRun,
): Promise<SelectorMapping> {
  const { metric, need, selector } = use;
  const views =
    metric === undefined
      ? viewsOfUnnamed(use, times, run)
      : [await SelectorView.of(use, metric, times, run)];

  const mapping: SelectorMapping = { rewrites: new Map(), problems: [], spoiled: [] };
  for await (const view of views) {
    const readings = await view.read();
    const problems = readings.flatMap((reading) => reading.problems);
    for (const problem of problems) mapping.problems.push(problem);
    mapping.spoiled.push(spoiledTimes(use, view.reach, readings));

    const isRuled = view.meetsOutputs || readings.some(({ rawBarred }) => !rawBarred.isEmpty);
    if (need.kind === "aggregate" && isRuled) {
      const rewriter = new AggregateRewriter(use, need, view.reach, readings);
      mapping.rewrites.set(need.input, () => rewriter.input());
      mapping.rewrites.set(need.aggregate, (node) =>
        node.kind === "aggregate" ? rewriter.aggregate(node) : node,
      );
    } else if (view.mayStrayIntoOutputs) {
      const matchers = [...selector.matchers, IS_RAW];
      mapping.rewrites.set(selector, () => ({ ...selector, matchers }));
    }
    if (problems.some(({ cause }) => cause === "needs-raw-series")) break;
  }
  return mapping;
}

function rewrite(node: Expr, rewrites: Rewrites): Expr {
  const withChildren = mapChildren(node, (child) => rewrite(child, rewrites));
  return rewrites.get(node)?.(withChildren) ?? withChildren;
}
