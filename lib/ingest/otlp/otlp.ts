import type { IncomingHttpHeaders } from "node:http";
import type { Type } from "protobufjs";
import type { WriteOutcome } from "@/lib/aggregation/outcome";
import { isUserError, messageOf, UserError } from "@/lib/errors/user-error";
import { tooMany, WriteLimits } from "@/lib/remote-write/limits";
import { decodeText } from "@/lib/text/decode-text";
import { parseJsonQuickly } from "@/lib/text/parse-json";
import { inflate } from "../body";
import { BoundedReader } from "../bounded-reader";
import { mediaTypeOf, type Protocol, type Reply } from "../protocol";
import { WriteBuilder } from "../write-builder";
import {
  ExportRequestMessage,
  ExportResponseMessage,
  StatusMessage,
  type ExportRequest,
  type ResourceMetrics,
} from "./schema";
import { OtlpTranslator } from "./translate";

const JSON_TYPE = "application/json";
const PROTOBUF_TYPE = "application/x-protobuf";
const MAX_JSON_CONTAINERS = 2_000_000;

/** By HTTP status, the gRPC code that a Status message carries. The rest are INVALID_ARGUMENT. */
const STATUS_CODES: Record<number, number> = { 401: 16, 413: 8, 503: 14 };
const INVALID_ARGUMENT = 3;

type PointCounts = Pick<OtlpTranslator, "points" | "rejectedPoints" | "complaint">;

export const otlp: Protocol<PointCounts> = {
  name: "otlp",
  async translate(request) {
    const { headers } = request;
    const mediaType = mediaTypeOf(headers);
    if (mediaType !== JSON_TYPE && mediaType !== PROTOBUF_TYPE) {
      throw new UserError(
        `The Content-Type ${JSON.stringify(mediaType)} is not OTLP; use ${PROTOBUF_TYPE} or ${JSON_TYPE}`,
        415,
      );
    }
    const isJson = mediaType === JSON_TYPE;
    const { resourceMetrics } = decode(await inflate(request), isJson);
    checkPointCount(resourceMetrics);

    const builder = new WriteBuilder(request);
    // OTLP's JSON has ids in hexadecimal, which protobufjs reads as base64 and so spells back.
    const translator = new OtlpTranslator(builder, isJson ? "base64" : "hex");
    for (const resource of resourceMetrics) translator.addResource(resource);
    const { points, rejectedPoints, complaint } = translator;
    return { body: builder.finish(), summary: { points, rejectedPoints, complaint } };
  },
  answer: (outcome, counts, headers) =>
    reply(200, ExportResponseMessage, responseOf(counts, outcome), headers),
  fail: (status, message, headers) =>
    reply(
      status,
      StatusMessage,
      { code: STATUS_CODES[status] ?? INVALID_ARGUMENT, message },
      headers,
    ),
};

function decode(body: Buffer, isJson: boolean): ExportRequest {
  try {
    const message = isJson
      ? ExportRequestMessage.fromObject(parseJson(body))
      : ExportRequestMessage.decode(new BoundedReader(body));
    return message as unknown as ExportRequest;
  } catch (error) {
    if (isUserError(error)) throw error;
    throw new UserError(
      `The body is not an OTLP metrics request in ${isJson ? "JSON" : "protobuf"}: ` +
        `${messageOf(error).slice(0, 200)}; check the exporter's protocol and Content-Type`,
    );
  }
}

/** Each point is a series at least, and counting them is much quicker than translating them. */
function checkPointCount(resources: ResourceMetrics[]): void {
  const limit = WriteLimits.seriesPerRequest;
  const metrics = resources.flatMap(({ scopeMetrics }) =>
    scopeMetrics.flatMap(({ metrics }) => metrics),
  );
  let points = 0;
  for (const { gauge, sum, histogram, exponentialHistogram, summary } of metrics) {
    points +=
      (gauge ?? sum ?? histogram ?? exponentialHistogram ?? summary)?.dataPoints.length ?? 0;
  }
  if (points > limit) throw tooMany("series", limit);
}

function parseJson(body: Buffer): Record<string, unknown> {
  let containers = 0;
  for (const opening of ["{", "["]) {
    for (let at = body.indexOf(opening); at >= 0; at = body.indexOf(opening, at + 1)) {
      if (++containers > MAX_JSON_CONTAINERS) {
        throw tooMany("objects and arrays", MAX_JSON_CONTAINERS);
      }
    }
  }
  const value = parseJsonQuickly(decodeText(body));
  if (typeof value !== "object" || !value || Array.isArray(value)) {
    throw new Error("it is no object");
  }
  return value as Record<string, unknown>;
}

/** A histogram point is several samples, so the count of refused samples is only an upper bound. */
function responseOf(counts: PointCounts, outcome: WriteOutcome): object {
  const errorMessage = [counts.complaint, outcome.complaint()].filter(Boolean).join("\n");
  if (errorMessage === "") return {};
  const rejectedDataPoints = Math.min(counts.points, counts.rejectedPoints + outcome.refused);
  return { partialSuccess: { rejectedDataPoints, errorMessage } };
}

function reply(status: number, type: Type, content: object, headers: IncomingHttpHeaders): Reply {
  if (mediaTypeOf(headers) === JSON_TYPE) {
    return { status, headers: { "content-type": JSON_TYPE }, body: JSON.stringify(content) };
  }
  return {
    status,
    headers: { "content-type": PROTOBUF_TYPE },
    body: type.encode(content).finish(),
  };
}
