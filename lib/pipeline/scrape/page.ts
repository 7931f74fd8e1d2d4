import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { parseExposition, type Scrape } from "@/lib/analysis/exposition";
import { codeOf, isUserError } from "@/lib/errors/user-error";
import type { HttpClient } from "@/lib/http-client/http-client";
import { readBody } from "@/lib/http-client/responses";
import { SECOND_MS } from "@/lib/time/duration";
import type { ScrapeArgs, Target } from "./scrape-block";

const ACCEPT =
  "application/openmetrics-text;version=1.0.0;q=0.75,text/plain;version=0.0.4;q=0.5,*/*;q=0.1";

/** A target's samples, with their timestamps in milliseconds. */
export async function fetchPage(
  { url, timeoutMs }: Target,
  { args, client }: { args: ScrapeArgs; client: HttpClient },
  signal: AbortSignal,
): Promise<Scrape> {
  const { statusCode, headers, body } = await client.request(url, {
    method: "GET",
    headers: {
      accept: ACCEPT,
      "accept-encoding": "gzip",
      "x-prometheus-scrape-timeout-seconds": String(timeoutMs / SECOND_MS),
    },
    signal,
  });
  let bytes = await readBody(body, args.body_size_limit);
  if (statusCode !== 200) throw new Error(`it answers ${statusCode}`);
  if (headers["content-encoding"] === "gzip") bytes = await unpack(bytes, args.body_size_limit);

  const isOpenMetrics = String(headers["content-type"]).includes("openmetrics");
  const scrape = readPage(bytes.toString(), isOpenMetrics);
  if (args.sample_limit > 0 && scrape.samples.length > args.sample_limit) {
    throw new Error(`it has ${scrape.samples.length} samples, which is over sample_limit`);
  }
  return scrape;
}

async function unpack(bytes: Buffer, maxBytes: number): Promise<Buffer> {
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if (codeOf(error) !== "ERR_BUFFER_TOO_LARGE") throw error;
    throw new Error("unpacked, the answer is over body_size_limit");
  }
}

function readPage(text: string, isOpenMetrics: boolean): Scrape {
  if (isOpenMetrics && !text.trimEnd().endsWith("# EOF")) {
    throw new Error("the page does not end in # EOF, so it may be cut short");
  }
  let scrape: Scrape;
  try {
    scrape = parseExposition(text);
  } catch (error) {
    // The way out that it names is for saved pages.
    throw isUserError(error) ? new Error(error.message.split(";")[0]) : error;
  }
  for (const sample of scrape.samples) {
    if (sample.timestamp === undefined) continue;
    sample.timestamp = Math.round(sample.timestamp * (isOpenMetrics ? SECOND_MS : 1));
  }
  return scrape;
}
