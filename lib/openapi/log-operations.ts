import { z } from "zod";
import {
  LogRate,
  Pipeline,
  PipelineStatus,
  PipelineVersion,
  Problems,
  TailPage,
  Vocabulary,
} from "./answers/logs";
import type { Operation } from "./operation";

type Query = NonNullable<Operation["query"]>;

const LINE_FILTER: Query = [
  ["severity", "Severities, between commas."],
  ["host", "A host. It may be repeated."],
  ["app", "An application. It may be repeated."],
  ["label", "name=value. It may be repeated."],
  ["text", "Text that a line must hold, in either case."],
];
const LINE_PAGE: Query = ["limit", ["after", "The cursor of an earlier answer."], ...LINE_FILTER];

/** The routes of the log pipeline and its live tail. */
export const LOG_OPERATIONS: Operation[] = [
  {
    route: "GET /api/logs",
    scope: "logs:read",
    summary: "The newest lines",
    query: LINE_PAGE,
    answer: TailPage,
  },
  {
    route: "GET /api/logs/tail",
    scope: "logs:read",
    summary: "Lines as they arrive",
    query: LINE_PAGE,
    answer: "events",
  },
  {
    route: "GET /api/logs/rate",
    scope: "logs:read",
    summary: "Lines over time",
    query: [["since", "The endMs of an earlier answer."], ...LINE_FILTER],
    answer: LogRate,
  },
  {
    route: "GET /api/pipeline",
    scope: "admin",
    summary: "The pipeline, with an ETag",
    answer: Pipeline,
  },
  {
    route: "PUT /api/pipeline",
    scope: "admin",
    summary: "Replaces it; If-Match is optional",
    body: "file",
    answer: Pipeline,
  },
  {
    route: "POST /api/pipeline/check",
    scope: "admin",
    summary: "A pipeline's problems",
    body: "file",
    answer: z.object({ problems: Problems }),
  },
  {
    route: "GET /api/pipeline/status",
    scope: "admin",
    summary: "Each component's health",
    answer: PipelineStatus,
  },
  {
    route: "GET /api/pipeline/versions",
    scope: "admin",
    summary: "Its saved versions",
    query: ["limit"],
    answer: z.object({ versions: z.array(PipelineVersion) }),
  },
  {
    route: "GET /api/pipeline/versions/{version}",
    scope: "admin",
    summary: "One of them",
    answer: Pipeline,
  },
  {
    route: "GET /api/pipeline/vocabulary",
    scope: "admin",
    summary: "The components and their arguments",
    answer: Vocabulary,
  },
];
