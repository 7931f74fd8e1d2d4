import type { IncomingHttpHeaders } from "node:http";
import type { WriteOutcome } from "@/lib/aggregation/outcome";
import type { MetadataThrottle } from "./metadata-throttle";

export interface IngestRequest {
  headers: IncomingHttpHeaders;
  /** The URL's query, without the question mark. */
  search: string;
  /** As it was sent, perhaps compressed. */
  body: Buffer;
  arrivedAtMs: number;
  /** The limit on the body once it is decompressed, and again once it is translated. */
  maxBodyBytes: number;
  metadataThrottle: MetadataThrottle;
}

export interface Reply {
  status: number;
  headers?: Record<string, string | number>;
  body?: string | Uint8Array;
}

/** Plain data, as another process may have made it. */
export interface Translation<Summary = unknown> {
  /** Remote write 1.0, the one form that the journal and the aggregator know. */
  body: Uint8Array;
  /** What the answer has to know of the request. */
  summary: Summary;
}

/** One way of sending samples, with the answers that its senders act on. */
export interface Protocol<Summary = unknown> {
  name: string;
  /** Throws a UserError for a request that it cannot read. */
  translate(request: IngestRequest): Translation<Summary> | Promise<Translation<Summary>>;
  answer(outcome: WriteOutcome, summary: Summary, headers: IncomingHttpHeaders): Reply;
  fail(status: number, message: string, headers: IncomingHttpHeaders): Reply;
}

export function textReply(status: number, message: string): Reply {
  return { status, headers: { "content-type": "text/plain; charset=utf-8" }, body: `${message}\n` };
}

/** The type without its parameters, in lower case; "" if there is none. */
export function mediaTypeOf(headers: IncomingHttpHeaders): string {
  return (headers["content-type"] ?? "").split(";")[0].trim().toLowerCase();
}

export function encodingOf(headers: IncomingHttpHeaders): string {
  return (headers["content-encoding"] ?? "").trim().toLowerCase();
}
