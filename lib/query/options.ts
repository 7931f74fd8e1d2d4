import type { IncomingMessage, ServerResponse } from "node:http";
import type { Logger } from "pino";
import type { Progress } from "@/lib/aggregation/reports";
import type { HttpClient } from "@/lib/http-client/http-client";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import type { AppliedPlan } from "@/lib/rules/plan";
import type { Clock } from "@/lib/time/clock";
import type { UsageSink } from "@/lib/usage/usage";
import type { Mapping, MappingRequest } from "./mapping";

export interface QueryApiOptions {
  client: HttpClient;
  /** The store's base URL, before `/api/v1`. */
  queryUrl: string;
  /** Oldest first. */
  history(): readonly AppliedPlan[];
  /** The aggregation worker's latest report, if it has made one. */
  progress(): Progress | undefined;
  /** What senders have told the aggregation worker about their metrics. */
  metadata(): Promise<MetricMetadata[]>;
  usage: UsageSink;
  clock: Clock;
  logger: Logger;
  /** How long the store may take to answer. */
  timeoutMs?: number;
}

/** Prometheus' read API, for raw node:http. The caller checks the key first. */
export interface QueryApi {
  matches(pathname: string): boolean;
  /** Answers every failure itself, so the promise never rejects. */
  handle(request: IncomingMessage, response: ServerResponse): Promise<void>;
  /** The mapped query with its warnings, without running it. Records no usage. */
  explain(request: MappingRequest, signal?: AbortSignal): Promise<Mapping>;
  /** Maps and runs a query for Metricfold's own ends, such as a trial. Records no usage. */
  evaluate(request: MappingRequest, signal?: AbortSignal): Promise<Evaluation>;
}

export interface Evaluation {
  mapping: Mapping;
  /** As Prometheus spells it; undefined if the mapping refused the query. */
  data: { resultType: string; result: unknown } | undefined;
  /** The store's and ours. */
  warnings: string[];
  infos: string[];
}
