import { z } from "zod";
import { ConfigSchema } from "@/lib/recommendations/config";
import { ExemptionSchema } from "@/lib/recommendations/exemption";
import { RuleSchema } from "@/lib/rules/rule-schema";
import { SegmentSchema } from "@/lib/segments/segment";
import type { Operation } from "./operation";
import { bySegment, Recommendation, Rules } from "./schemas";

const OneOrMoreExemptions = z.union([ExemptionSchema, z.array(ExemptionSchema)]);

/** The routes that the hosted service has too. */
export const HOSTED_OPERATIONS: Operation[] = [
  {
    route: "GET /aggregations/rules",
    scope: "adaptive-metrics-rules:read",
    summary: "The segment's rules",
    query: ["segment"],
    answer: Rules,
    etag: "sends",
  },
  {
    route: "POST /aggregations/rules",
    scope: "adaptive-metrics-rules:write",
    summary: "Replaces the segment's rules",
    query: ["segment"],
    body: Rules,
    etag: "takes",
  },
  {
    route: "GET /aggregations/rule/{metric}",
    scope: "adaptive-metrics-rules:read",
    summary: "One rule",
    query: ["segment"],
    answer: RuleSchema,
    etag: "sends",
  },
  {
    route: "POST /aggregations/rule/{metric}",
    scope: "adaptive-metrics-rules:write",
    summary: "Adds a rule; 409 if it exists",
    query: ["segment"],
    body: RuleSchema,
    etag: "takes",
  },
  {
    route: "PUT /aggregations/rule/{metric}",
    scope: "adaptive-metrics-rules:write",
    summary: "Changes a rule",
    query: ["segment"],
    body: RuleSchema,
    etag: "takes",
  },
  {
    route: "DELETE /aggregations/rule/{metric}",
    scope: "adaptive-metrics-rules:delete",
    summary: "Removes a rule",
    query: ["segment"],
    etag: "takes",
  },
  {
    route: "POST /aggregations/check-rules",
    scope: "adaptive-metrics-rules:write",
    summary: "Stores nothing: an empty list, or 400 with a list of problems",
    body: Rules,
    answer: z.array(z.string()),
  },
  {
    route: "GET /aggregations/segmented_rules",
    scope: "adaptive-metrics-rules:read",
    summary: "Every segment's rules",
    answer: bySegment({ rules: Rules, etag: z.string() }),
  },
  {
    route: "GET /aggregations/rules/segments",
    scope: "adaptive-metrics-segments:read",
    summary: "All but the default segment",
    answer: z.array(SegmentSchema),
  },
  {
    route: "POST /aggregations/rules/segments",
    scope: "adaptive-metrics-segments:write",
    summary: "Adds a segment",
    body: SegmentSchema,
    answer: SegmentSchema,
  },
  {
    route: "PUT /aggregations/rules/segments",
    scope: "adaptive-metrics-segments:write",
    summary: "Replaces a segment",
    query: ["segment"],
    body: SegmentSchema,
  },
  {
    route: "DELETE /aggregations/rules/segments",
    scope: "adaptive-metrics-segments:delete",
    summary: "Removes a segment; 409 while it has rules or exemptions",
    query: ["segment"],
  },
  {
    route: "GET /aggregations/recommendations",
    scope: "adaptive-metrics-recommendations:read",
    summary: "The segment's whole recommended rule set",
    query: ["segment", "verbose", "action"],
    answer: z.array(Recommendation),
  },
  {
    route: "GET /aggregations/segmented_recommendations",
    scope: "adaptive-metrics-recommendations:read",
    summary: "Every segment's recommendations",
    query: ["verbose", "action"],
    answer: bySegment({ recommendations: z.array(Recommendation) }),
  },
  {
    route: "GET /aggregations/recommendations/config",
    scope: "adaptive-metrics-config:read",
    summary: "The recommendations' config",
    answer: ConfigSchema,
  },
  {
    route: "POST /aggregations/recommendations/config",
    scope: "adaptive-metrics-config:write",
    summary: "Replaces the config",
    body: ConfigSchema,
    answer: ConfigSchema,
  },
  {
    route: "GET /v1/recommendations/segmented_exemptions",
    scope: "adaptive-metrics-exemptions:read",
    summary: "Every segment's exemptions",
    answer: bySegment({ exemptions: z.array(ExemptionSchema) }),
  },
  ...exemptionOperations("/v1/recommendations/exemptions"),
  ...exemptionOperations("/recommendations/exemptions"),
];

function exemptionOperations(path: string): Operation[] {
  return [
    {
      route: `GET ${path}`,
      scope: "adaptive-metrics-exemptions:read",
      summary: "The segment's exemptions",
      query: ["segment"],
      answer: z.object({ result: z.array(ExemptionSchema) }),
    },
    {
      route: `POST ${path}`,
      scope: "adaptive-metrics-exemptions:write",
      summary: "Adds an exemption or a list of them, and answers in kind",
      query: ["segment"],
      body: OneOrMoreExemptions,
      answer: z.object({ result: OneOrMoreExemptions }),
    },
    {
      route: `GET ${path}/{id}`,
      scope: "adaptive-metrics-exemptions:read",
      summary: "One exemption",
      query: ["segment"],
      answer: z.object({ result: ExemptionSchema }),
    },
    {
      route: `PUT ${path}/{id}`,
      scope: "adaptive-metrics-exemptions:write",
      summary: "Replaces an exemption",
      query: ["segment"],
      body: ExemptionSchema,
    },
    {
      route: `DELETE ${path}/{id}`,
      scope: "adaptive-metrics-exemptions:delete",
      summary: "Removes an exemption",
      query: ["segment"],
    },
  ];
}
