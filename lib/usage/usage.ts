import { DAY_MS } from "@/lib/time/duration";

/** How long a query counts as usage after it was last seen. */
export const QUERY_RETENTION_MS = 30 * DAY_MS;

export const USAGE_KINDS = ["dashboard", "rule", "query"] as const;
export type UsageKind = (typeof USAGE_KINDS)[number];

/** One query, and where it is used. */
export interface Usage {
  kind: UsageKind;
  /** The name of the source, or "" for the query API. */
  source: string;
  /** Such as "Checkout › Error rate", or "" for a query that was only seen running. */
  place: string;
  /** As it was written, with any dashboard variables. */
  query: string;
  /** How often it ran, or stands in that place. */
  count: number;
}

/** A query on its own, from no source. */
export function usageOfQuery(query: string): Usage {
  return { kind: "query", source: "", place: "", query, count: 1 };
}

export interface UsageCounts {
  rules: number;
  queries: number;
  dashboards: number;
}

/** A query that does not parse. It protects every metric that it names. */
export interface UnparsedQuery {
  place: string;
  query: string;
  error: string;
}

export interface ImportResult {
  /** How many queries the file holds, the unparsed ones included. */
  queries: number;
  unparsed: UnparsedQuery[];
}

/** One way in which a rule made a query's answer empty or different. */
export interface QueryHarm {
  metric: string;
  cause: string;
  message: string;
}

/** Takes note of what the query API sees. Its methods return at once and never throw. */
export interface UsageSink {
  recordQuery(query: string): void;
  recordHarm(query: string, harm: QueryHarm): void;
}

export const SOURCE_KINDS = ["import", "file", "grafana", "store"] as const;

export interface SourceId {
  kind: (typeof SOURCE_KINDS)[number];
  /** The name of an import, the path of a file, or what is polled, such as "Grafana dashboards". */
  name: string;
}

export interface SourceHealth extends SourceId {
  /** When it was last read with success. */
  readAtMs: number | undefined;
  /** Why the latest attempt failed. */
  error: string | undefined;
  queries: number;
  unparsed: number;
}
