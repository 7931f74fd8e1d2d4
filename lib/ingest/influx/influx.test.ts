import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { NOW_MS, openIngestPort } from "../testing/ingest-port";
import { LineError, LineReader } from "./line";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 300) };

test.each([
  ["cpu,host=a value=1.5", ['cpu{host="a"} 1.5']],
  ["m i=-2i,u=3u,t=true,f=F,e=1e3", ["m_e{} 1000", "m_f{} 0", "m_i{} -2", "m_t{} 1", "m_u{} 3"]],
  ['m note="a, b=\\"c\\"\nd e",value=1', ["m{} 1"]],
  ["2xx\\ rate,a\\=b.c=x\\,y\\ z,__name__=no ok:n=1", ['_2xx_rate_ok_n{a_b_c="x,y z"} 1']],
  ["# a comment\n\n  température,ville=東京 value=1  \n", ['temp_rature{ville="東京"} 1']],
  ["disk,path=C:\\Temp value=1", ['disk{path="C:\\\\Temp"} 1']],
])("%j becomes %j", async (text, lines) => {
  const port = await openIngestPort();
  expect((await port.post("/api/v1/push/influx/write", text)).status).toBe(204);
  expect(port.lines()).toEqual(lines);
});

test.each([
  ["", `${NOW_MS - 1}999999`, NOW_MS - 1],
  ["?precision=us", `${NOW_MS - 2}000`, NOW_MS - 2],
  ["?precision=ms", `${NOW_MS - 3}`, NOW_MS - 3],
  ["?db=x&precision=s", `${NOW_MS / 1000 - 4}`, NOW_MS - 4000],
  ["?precision=s", "", NOW_MS],
])("with %j the time %j is read as it is meant", async (query, time, timestampMs) => {
  const port = await openIngestPort();
  await port.post(`/api/v2/write${query}`, `m value=1 ${time}`);
  expect(port.store.select({})[0].samples).toEqual([{ timestampMs, value: 1 }]);
});

test("gzip, a byte-order mark, UTF-16 and CRLF read like clean lines", async () => {
  const text = "a,city=Zürich value=1\r\n\r\nb value=2\r\n";
  const bodies: Array<[Buffer, Record<string, string>?]> = [
    [gzipSync(text), { "content-encoding": "gzip" }],
    [Buffer.from(`\ufeff${text}`)],
    [Buffer.from(`\ufeff${text}`, "utf16le")],
  ];
  for (const [body, headers] of bodies) {
    const port = await openIngestPort();
    await port.post("/write", body, headers);
    expect(port.lines()).toEqual(['a{city="Zürich"} 1', "b{} 2"]);
  }
});

test.each([
  ["m", "line 2, column 2: expected a space, and then a field"],
  ["m,host value=1", 'line 2, column 7: expected "="'],
  ["m value=1.2.3", "line 2, column 9: expected a field's value"],
  ['m note="open', "line 2, column 8: expected this string to have a closing quote"],
  ["m value=1 noon", "line 2, column 11: expected a timestamp"],
  ["m value=1 1 2", "line 2, column 13: expected the end of the line"],
])("the line %j fails its request, which names the place", async (line, message) => {
  const port = await openIngestPort();
  const { status, text } = await port.post("/write", `good value=1\n${line}`);
  expect([status, port.lines()]).toEqual([400, []]);
  expect(JSON.parse(text).error).toContain(`unable to parse ${message}`);
});

test("a wrong precision is refused, as a parameter or in the times", async () => {
  const port = await openIngestPort();
  expect((await port.post("/write?precision=days", "m value=1")).text).toContain("use ns, us");
  const { status, text } = await port.post("/write?precision=s", `m value=1 ${NOW_MS}000000`);
  expect(status).toBe(400);
  expect(text).toMatch(/partial write: too-far-in-future.*the unit of its timestamps/);
});

test("any point that is written with its escapes is read back", () => {
  const name = fc.string({ unit: fc.constantFrom(...'ab, =\\"é'), minLength: 1 });
  const escape = (text: string) => text.replace(/[, =\\]/g, "\\$&");
  const point = fc.record({
    measurement: name,
    tags: fc.array(fc.tuple(name, name)),
    fields: fc.array(fc.tuple(name, fc.integer()), { minLength: 1 }),
    timestamp: fc.option(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), { nil: undefined }),
  });
  const property = fc.property(fc.array(point), (points) => {
    const lines = points.map(({ measurement, tags, fields, timestamp }) => {
      const pairs = (list: Array<[string, string | number]>) =>
        list.map(([key, value]) => `${escape(key)}=${escape(String(value))}`);
      return `${[escape(measurement), ...pairs(tags)]} ${pairs(fields)} ${timestamp ?? ""}`;
    });
    expect([...new LineReader(lines.join("\n")).points()]).toEqual(points);
  });
  fc.assert(property, RUNS);
});

test("any text is either read or refused with a place", () => {
  const property = fc.property(
    fc.string({ unit: fc.constantFrom(...'m1, =\\"\n\t#i') }),
    (text) => {
      try {
        return [...new LineReader(text).points()].length <= text.length;
      } catch (error) {
        return error instanceof LineError && error.offset <= text.length;
      }
    },
  );
  fc.assert(property, RUNS);
});
