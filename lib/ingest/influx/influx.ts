import { UserError } from "@/lib/errors/user-error";
import { decodeText, describePosition } from "@/lib/text/decode-text";
import { inflate } from "../body";
import type { IngestRequest, Protocol, Reply } from "../protocol";
import { WriteBuilder } from "../write-builder";
import { LineError, LineReader, type Point } from "./line";

const NANOSECONDS_BY_PRECISION: ReadonlyMap<string, bigint> = new Map([
  ["ns", 1n],
  ["n", 1n],
  ["us", 1_000n],
  ["u", 1_000n],
  ["ms", 1_000_000n],
  ["s", 1_000_000_000n],
  ["m", 60_000_000_000n],
  ["h", 3_600_000_000_000n],
]);
const MAX_LINE_CHARACTERS = 1024 * 1024;
const PLAIN_NAME = /^[A-Za-z_]\w*$/;

export const influx: Protocol = {
  name: "influx",
  async translate(request) {
    const unitNs = unitOf(new URLSearchParams(request.search));
    const text = decodeText(await inflate(request));
    return { body: translateLines(text, unitNs, request), summary: undefined };
  },
  answer(outcome) {
    const complaint = outcome.complaint();
    // At these words, Telegraf gives up the batch instead of sending it for ever.
    return complaint ? fail(400, `partial write: ${complaint}`) : { status: 204 };
  },
  fail,
};

/** InfluxDB 1 clients read `error`, and InfluxDB 2 clients `code` and `message`. */
function fail(status: number, message: string): Reply {
  const codes: Record<number, string> = {
    401: "unauthorized",
    413: "request too large",
    503: "unavailable",
  };
  const body = JSON.stringify({ code: codes[status] ?? "invalid", message, error: message });
  return { status, headers: { "content-type": "application/json" }, body };
}

function unitOf(query: URLSearchParams): bigint {
  const precision = query.get("precision") || "ns";
  const unitNs = NANOSECONDS_BY_PRECISION.get(precision);
  if (unitNs !== undefined) return unitNs;
  throw new UserError(`The precision ${JSON.stringify(precision)} is unknown; use ns, us, ms or s`);
}

function translateLines(text: string, unitNs: bigint, request: IngestRequest): Buffer {
  const builder = new WriteBuilder(request);
  try {
    checkLineLengths(text);
    for (const point of new LineReader(text).points()) {
      const timestampMs =
        point.timestamp === undefined ? request.arrivedAtMs : toMs(point.timestamp * unitNs);
      addPoint(builder, point, timestampMs);
    }
  } catch (error) {
    if (!(error instanceof LineError)) throw error;
    const place = describePosition(text, error.offset);
    throw new UserError(`unable to parse ${place}: ${error.message}. No line was kept.`);
  }
  return builder.finish();
}

function checkLineLengths(text: string): void {
  for (let start = 0; text.length - start > MAX_LINE_CHARACTERS;) {
    const end = text.lastIndexOf("\n", start + MAX_LINE_CHARACTERS);
    if (end < start) {
      throw new LineError(`the line is over ${MAX_LINE_CHARACTERS} characters`, start);
    }
    start = end + 1;
  }
}

/** A time in the wrong unit stays in range, to be refused for what it is. */
function toMs(timestampNs: bigint): number {
  const limit = Number.MAX_SAFE_INTEGER;
  return Math.max(-limit, Math.min(Number(timestampNs / 1_000_000n), limit));
}

function addPoint(builder: WriteBuilder, point: Point, timestampMs: number): void {
  const { measurement, tags, fields } = point;
  const labels = Object.fromEntries(tags.map(([key, value]) => [toName(key), value]));
  for (const [field, value] of fields) {
    labels.__name__ = toName(field === "value" ? measurement : `${measurement}_${field}`);
    builder.add({ labels, samples: [{ timestampMs, value }] });
  }
}

function toName(text: string): string {
  if (PLAIN_NAME.test(text)) return text;
  return text.replace(/[^A-Za-z0-9_]/gu, "_").replace(/^\d/, "_$&");
}
