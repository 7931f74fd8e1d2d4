import { writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { listScrapes, readScrape } from "@/lib/analysis/saved-scrapes";
import { readJsonFile } from "@/lib/cli/files";
import { readCredential } from "@/lib/http-client/options";
import { influx } from "@/lib/ingest/influx/influx";
import { MetadataThrottle } from "@/lib/ingest/metadata-throttle";
import { otlp } from "@/lib/ingest/otlp/otlp";
import { checkPipeline } from "@/lib/pipeline/check";
import { parseExemption } from "@/lib/recommendations/exemption";
import { decodeWrite } from "@/lib/remote-write/write-request";
import { parseRules } from "@/lib/rules/parse-rules";
import { parseSegment } from "@/lib/segments/segment";
import { variantsOf } from "@/lib/testing/file-variants";
import { SAMPLE_FILES } from "@/lib/testing/sample-files";
import { readQueries } from "@/lib/usage/read-queries";
import { decodeText } from "./decode-text";

const folder = await mkdtemp(join(tmpdir(), "metricfold-files-"));
afterAll(() => rm(folder, { recursive: true }));

function saved(bytes) {
  const path = join(folder, "file");
  writeFileSync(path, bytes);
  return path;
}

const usage = (bytes) => readQueries("file", bytes, 0);
const ingested = (protocol) => async (body) => {
  const translation = await protocol.translate({
    headers: { "content-type": "application/json" },
    query: new URLSearchParams(),
    body,
    arrivedAtMs: 0,
    maxBodyBytes: 1e6,
    metadataThrottle: new MetadataThrottle(() => 0),
  });
  return decodeWrite(translation.body);
};

const FILES = { ...SAMPLE_FILES, "password.txt": "Zürich 東京\n" };
const READERS = {
  "rules.json": (bytes) => readJsonFile(saved(bytes), parseRules),
  "segment.json": (bytes) => readJsonFile(saved(bytes), parseSegment),
  "exemption.json": (bytes) => readJsonFile(saved(bytes), parseExemption),
  "dashboard.json": usage,
  "alerts.yml": usage,
  "prometheus.log": usage,
  "mimir.log": usage,
  "pipeline.alloy": (bytes) => {
    const { declarations, problems } = checkPipeline(decodeText(bytes), {});
    return [declarations.size, problems];
  },
  "lines.influx": ingested(influx),
  "otlp.json": ingested(otlp),
  "scrape.prom": async (bytes) => readScrape((await listScrapes([saved(bytes)], /./))[0]),
  "password.txt": (bytes) => readCredential({ file: saved(bytes) }),
};

describe.each(Object.entries(READERS))("%s", (name, read) => {
  const text = FILES[name];

  test.each(variantsOf(name, text))("reads the same with %s", async (_way, bytes) => {
    expect(await read(bytes)).toEqual(await read(Buffer.from(text)));
  });

  test("is refused in a code page, with the line", async () => {
    const bytes = Buffer.from(text, "latin1");
    await expect(async () => read(bytes)).rejects.toThrow(/line \d+, .*save the file as UTF-8/);
  });
});
