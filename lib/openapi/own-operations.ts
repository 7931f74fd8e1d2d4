import { z } from "zod";
import { KeySchema } from "@/lib/auth/key";
import { SignInSchema } from "@/lib/auth/gate";
import { PriceSchema } from "@/lib/price/price";
import { SegmentSchema } from "@/lib/segments/segment";
import { Key, Status, Timeline } from "./answers/installation";
import {
  AutoApplyState,
  MetricSummaries,
  RecommendationRun,
  ValueListing,
  Verdicts,
} from "./answers/recommendations";
import { SegmentOverview, SegmentPreview } from "./answers/rules";
import { HarmedQueries, ImportResult, UnparsedQueries, UsageSummary } from "./answers/usage";
import type { Operation } from "./operation";

/** Metricfold's own routes, but for those on rules. */
export const OWN_OPERATIONS: Operation[] = [
  {
    route: "POST /aggregations/recommendations/run",
    scope: "adaptive-metrics-recommendations:write",
    summary: "Runs the recommender, and answers when it is done",
    answer: RecommendationRun,
  },
  {
    route: "GET /api/recommendations",
    scope: "adaptive-metrics-recommendations:read",
    summary: "The verdict on every metric, with its reason",
    query: ["segment", "metric"],
    answer: Verdicts,
  },
  {
    route: "GET /api/recommendations/auto-apply",
    scope: "adaptive-metrics-recommendations:read",
    summary: "What waits for auto-apply, and why",
    answer: AutoApplyState,
  },
  {
    route: "GET /api/inventory/metrics",
    scope: "adaptive-metrics-recommendations:read",
    summary: "The active metrics, by cardinality",
    query: ["segment"],
    answer: MetricSummaries,
  },
  {
    route: "GET /api/inventory/values",
    scope: "adaptive-metrics-recommendations:read",
    summary: "A label's values, with their series",
    query: ["label", "segment", "metric", "search", "limit"],
    answer: ValueListing,
  },
  {
    route: "GET /api/segments",
    scope: "adaptive-metrics-segments:read",
    summary: "The segment label, and each segment with its values and its count of rules",
    answer: SegmentOverview,
  },
  {
    route: "POST /api/segments/preview",
    scope: "adaptive-metrics-recommendations:read",
    summary: "The series that a new or changed segment would own, and its impact",
    query: ["segment"],
    body: SegmentSchema,
    answer: SegmentPreview,
  },
  {
    route: "GET /api/usage",
    scope: "adaptive-metrics-usage:read",
    summary: "The sources of usage, and their health",
    answer: UsageSummary,
  },
  {
    route: "POST /api/usage/import",
    scope: "adaptive-metrics-usage:write",
    summary: "Reads a dashboard, rule file or query log",
    query: ["name"],
    body: "file",
    answer: ImportResult,
  },
  {
    route: "DELETE /api/usage/import",
    scope: "adaptive-metrics-usage:write",
    summary: "Forgets an import",
    query: ["name"],
  },
  {
    route: "GET /api/usage/unparsed",
    scope: "adaptive-metrics-usage:read",
    summary: "The queries that do not parse",
    query: [
      "limit",
      ["check", "`true` adds the metrics in each that a rule leaves no raw series of."],
    ],
    answer: UnparsedQueries,
  },
  {
    route: "GET /api/usage/harmed",
    scope: "adaptive-metrics-usage:read",
    summary: "The queries that a rule has hurt",
    query: ["limit", ["check", "`true` adds whether today's rules still break each."]],
    answer: HarmedQueries,
  },
  {
    route: "GET /api/keys",
    scope: "admin",
    summary: "Every key, without its secret",
    answer: z.array(Key),
  },
  {
    route: "POST /api/keys",
    scope: "admin",
    summary: "Makes a key; only this answer holds its secret",
    body: KeySchema,
    answer: Key.extend({ key: z.string() }),
  },
  { route: "DELETE /api/keys/{id}", scope: "admin", summary: "Revokes a key, by its id or name" },
  {
    route: "GET /api/price",
    scope: "adaptive-metrics-config:read",
    summary: "The price of series, or null",
    answer: PriceSchema.nullable(),
  },
  {
    route: "PUT /api/price",
    scope: "adaptive-metrics-config:write",
    summary: "Sets the price",
    body: PriceSchema,
    answer: PriceSchema,
  },
  {
    route: "DELETE /api/price",
    scope: "adaptive-metrics-config:write",
    summary: "Clears the price",
  },
  { route: "POST /api/session", scope: null, summary: "Signs a browser in", body: SignInSchema },
  { route: "DELETE /api/session", scope: null, summary: "Signs it out" },
  {
    route: "GET /api/status",
    scope: "status:read",
    summary: "Processes, series, the queue and discards",
    answer: Status,
  },
  {
    route: "GET /api/history",
    scope: "status:read",
    summary: "Series received and stored over time",
    query: ["range", "segment", "metric"],
    answer: Timeline,
  },
  {
    route: "GET /api/openapi.json",
    scope: "status:read",
    summary: "This document",
    answer: z.looseObject({ openapi: z.string() }),
  },
];
