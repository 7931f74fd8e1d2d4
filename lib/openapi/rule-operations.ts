import { z } from "zod";
import { RuleSchema } from "@/lib/rules/rule-schema";
import {
  Change,
  ChangeWithDifferences,
  CheckResult,
  Impact,
  LayoutPreview,
  RuleCounts,
  Trial,
  TrialReport,
} from "./answers/rules";
import type { Operation } from "./operation";
import { Layout, Rules, Swaps } from "./schemas";

/** Metricfold's own routes on rules: their history, layouts, impact and trials. */
export const RULE_OPERATIONS: Operation[] = [
  {
    route: "GET /api/rules/counts",
    scope: "adaptive-metrics-rules:read",
    summary: "The series that each rule receives and stores",
    query: ["segment"],
    answer: RuleCounts,
  },
  {
    route: "POST /api/rules/swaps",
    scope: "adaptive-metrics-rules:write",
    summary: "Changes single rules of any segments, all or none",
    query: ["force"],
    body: Swaps,
    answer: z.object({ planVersion: z.int(), undo: Swaps.shape.swaps }),
  },
  {
    route: "GET /api/rules/versions/{version}",
    scope: "adaptive-metrics-rules:read",
    summary: "The segment's rules as of a version",
    query: ["segment"],
    answer: Rules,
  },
  {
    route: "POST /api/rules/versions/{version}/restore",
    scope: "adaptive-metrics-rules:write",
    summary: "Brings those rules back",
    query: ["segment"],
    etag: "takes",
  },
  {
    route: "GET /api/changes",
    scope: "adaptive-metrics-rules:read",
    summary: "The history of changes, newest first",
    query: ["segment", "subject", "before", "limit"],
    answer: z.object({ changes: z.array(Change) }),
  },
  {
    route: "GET /api/changes/{id}",
    scope: "adaptive-metrics-rules:read",
    summary: "One change, with its differences",
    answer: ChangeWithDifferences,
  },
  {
    route: "POST /api/layout/diff",
    scope: "adaptive-metrics-rules:read",
    summary: "What applying segments and rule sets would change, and its impact",
    query: ["merge"],
    body: Layout,
    answer: LayoutPreview,
  },
  {
    route: "POST /api/layout",
    scope: "adaptive-metrics-rules:write",
    summary: "Applies segments and rule sets, all or none",
    query: ["force", "merge"],
    body: Layout,
    answer: LayoutPreview.pick({ changes: true }),
  },
  {
    route: "POST /api/impact",
    scope: "adaptive-metrics-recommendations:read",
    summary: "What a rule set or some swaps would save and break",
    query: ["segment"],
    body: z.union([Rules, Swaps]),
    answer: Impact,
  },
  {
    route: "POST /api/impact/check",
    scope: "adaptive-metrics-rules:read",
    summary: "The queries of a dashboard or rule file that the live rules break",
    query: ["name"],
    body: "file",
    answer: CheckResult,
  },
  {
    route: "GET /api/trials",
    scope: "adaptive-metrics-rules:read",
    summary: "The trials under way",
    answer: z.array(Trial),
  },
  {
    route: "POST /api/trials",
    scope: "adaptive-metrics-rules:write",
    summary: "Starts the trial of a rule",
    query: ["segment"],
    body: RuleSchema,
    answer: Trial,
  },
  {
    route: "DELETE /api/trials",
    scope: "adaptive-metrics-rules:write",
    summary: "Discards a trial",
    query: ["segment", "metric"],
  },
  {
    route: "GET /api/trials/report",
    scope: "metrics:read",
    summary: "Compares each known query on raw and aggregated series",
    query: ["segment", "metric"],
    answer: TrialReport,
  },
  {
    route: "POST /api/trials/promote",
    scope: "adaptive-metrics-rules:write",
    summary: "Ends a trial by keeping its rule",
    query: ["segment", "metric", "force"],
  },
];
