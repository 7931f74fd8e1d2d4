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

const WAYS = {
  "a byte-order mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16 and CRLF": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16 and no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "CR alone": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "blank lines around it": (text) => Buffer.from(`\n \n${text}\n\n`),
  "no last line end": (text) => Buffer.from(text.trimEnd()),
};
const JSON_WAYS = {
  "a comment": (text) => Buffer.from(`// why\n${text}`),
  "trailing commas": (text) => Buffer.from(text.replace(/\n *[\]}]/g, ",$&")),
};

describe.each(Object.entries(READERS))("%s", (name, read) => {
  const text = FILES[name];
  const ways = { ...WAYS, ...(name.endsWith(".json") && JSON_WAYS) };

  test.each(Object.entries(ways))("reads the same with %s", async (_way, save) => {
    expect(await read(save(text))).toEqual(await read(Buffer.from(text)));
  });

  test("is refused in a code page, with the line", async () => {
    const bytes = Buffer.from(text, "latin1");
    await expect(async () => read(bytes)).rejects.toThrow(/line \d+, .*save the file as UTF-8/);
  });
});
