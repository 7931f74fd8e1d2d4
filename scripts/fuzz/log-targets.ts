import assert from "node:assert";
import { checkPipeline } from "@/lib/pipeline/check";
import { DEFAULT_PIPELINE } from "@/lib/pipeline/default-pipeline";
import { compileStatement } from "@/lib/pipeline/ottl/compile";
import { ValueError } from "@/lib/pipeline/values";
import { splitDatagram, StreamFramer } from "@/lib/syslog/framer";
import { parseSyslog, SYSLOG_FORMATS } from "@/lib/syslog/parse";
import { SAMPLE_FILES } from "@/lib/testing/sample-files";
import { NOW_MS, textTarget, type Target } from "./target";

const MAX_FRAME_BYTES = 200;

const LINES = [
  '<165>1 2026-01-01T22:14:15.003+01:00 host app 12 ID4 [a@1 b="c\\]" d="é"][e] \uFEFFtext',
  "<34>Oct  1 22:14:15 host su[12]: text",
  "<13>2026-01-01T00:00:00Z host app: text",
];

const STATEMENTS = [
  'set(attributes["a"]["b"], body) where attributes["c"] == "d"',
  'merge_maps(cache, ParseJSON(body), "upsert") where IsMatch(body, "^\\\\{")',
  "set(severity_number, SEVERITY_NUMBER_WARN)",
];

const SCRAPING = `prometheus.scrape "a" {
  targets         = array.concat([{ "__address__" = "a:1" }], encoding.from_json("[]"))
  scrape_interval = "1m30s"
  body_size_limit = "1MiB" /* a comment */
  forward_to      = []
}
`;

/** The frames must not depend on where the network cuts the stream. */
function compareFramings(stream: Buffer): void {
  const [whole, inPieces] = [stream.length, 7].map((chunkBytes) => {
    const frames: string[] = [];
    const framer = new StreamFramer(MAX_FRAME_BYTES, (line) => frames.push(line));
    for (let at = 0; at < stream.length; at += chunkBytes) {
      framer.push(stream.subarray(at, at + chunkBytes));
    }
    framer.end();
    return JSON.stringify(frames);
  });
  assert(whole === inPieces, "the frames depend on the size of the chunks");
  splitDatagram(stream, MAX_FRAME_BYTES, () => {});
}

export const LOG_TARGETS: Record<string, Target> = {
  syslog: textTarget(LINES, (line) => {
    for (const format of SYSLOG_FORMATS) {
      parseSyslog(line, format, { nowMs: NOW_MS, preferCurrentYear: false });
    }
  }),
  framer: {
    seeds: [LINES.join("\r\n"), LINES.map((line) => `${Buffer.byteLength(line)} ${line}`).join("")],
    run: compareFramings,
  },
  pipeline: textTarget([DEFAULT_PIPELINE, SAMPLE_FILES["pipeline.alloy"], SCRAPING], (text) =>
    checkPipeline(text, { METRICFOLD_SYSLOG_ADDR: "127.0.0.1:0" }),
  ),
  ottl: { ...textTarget(STATEMENTS, compileStatement), ownError: ValueError },
};
