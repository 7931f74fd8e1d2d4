import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatRfc3164, formatRfc5424, frameByCount, frameByLine } from "./format";
import { StreamFramer } from "./framer";
import { parseSyslog, type SyslogFormat } from "./parse";

const SEED = { seed: 5424, numRuns: 500 };

function parse(
  line: string,
  format: SyslogFormat = "auto",
  now = "2026-09-20",
  preferCurrentYear = false,
) {
  return parseSyslog(line, format, { nowMs: Date.parse(now), preferCurrentYear });
}

describe("what devices send", () => {
  it.each([
    [
      "nine fraction digits and a zone",
      "<14>1 2026-01-02T03:04:05.123456789-01:30 h a - - - x",
      { time: { epochMs: Date.parse("2026-01-02T04:34:05.123Z"), nanos: 456789 } },
    ],
    ["a byte order mark", "<14>1 - - - - - - \uFEFFgrüß", { text: "grüß", hostname: undefined }],
    [
      "an app name that the RFC forbids",
      `<14>1 - h ${"é".repeat(60)} - - - x`,
      { appName: "é".repeat(60) },
    ],
    [
      "an unknown escape and a bare bracket",
      String.raw`<14>1 - - - - - [a p="\/x\"]" q=""][b] x`,
      {
        structuredData: [
          {
            id: "a",
            parameters: [
              ["p", String.raw`\/x"]`],
              ["q", ""],
            ],
          },
          { id: "b", parameters: [] },
        ],
      },
    ],
    [
      "a priority, then pairs",
      "<189>date=2026-01-02 devname=fw action=deny",
      { priority: 189, text: "date=2026-01-02 devname=fw action=deny" },
    ],
    ["a priority, then a word with a colon", "<11>error: disk full", { text: "error: disk full" }],
    [
      "BSD without a host",
      "<30>Sep  3 08:00:00 dhcp[7]: lease",
      { hostname: undefined, appName: "dhcp", procId: "7", text: "lease" },
    ],
    [
      "BSD without a tag",
      "<30>Sep 3 08:00:00 router link is up",
      { hostname: "router", appName: undefined, text: "link is up" },
    ],
    [
      "BSD from an IPv6 host",
      "<30>Sep 03 08:00:00 2001:db8::1 app: x",
      { hostname: "2001:db8::1", appName: "app" },
    ],
    [
      "a date first, and no priority",
      "2026-09-03T08:00:00Z fw : %FTD-6-1: x",
      { priority: undefined, hostname: "fw", appName: "%FTD-6-1" },
    ],
  ])("%s", (_name, line, expected) => {
    expect(parse(line)).toMatchObject({ problem: undefined, ...expected });
  });

  it.each<[string, SyslogFormat, string]>([
    ["<30>Sep  3 08:00:00 h a: x", "rfc5424", 'syslog_format to "auto" or "rfc3164"'],
    ["<30>1 - h a - - - x", "rfc3164", 'syslog_format to "auto" or "rfc5424"'],
    ["<192>1 - h a - - - x", "auto", "priority is above 191"],
    ["<1>1 2026-13-01T00:00:00Z h a - - - x", "auto", "the time"],
    ['<1>1 - h a - - [a b="c x', "auto", "structured data"],
    ["<1>1 - h a", "auto", "the header lacks"],
    ["the rest of an earlier line", "auto", "no priority"],
  ])("keeps %s whole, with the cause", (line, format, cause) => {
    expect(parse(line, format)).toMatchObject({
      text: line,
      problem: expect.stringContaining(cause),
    });
  });

  it.each([
    ["Dec 31", "2027-01-01", false, 2026],
    ["Dec 31", "2027-01-01", true, 2026],
    ["Jan  1", "2026-12-31T20:00Z", false, 2027],
    ["Jan  1", "2026-12-31T20:00Z", true, 2027],
    ["Nov  1", "2026-03-01", false, 2025],
    ["Nov  1", "2026-03-01", true, 2026],
  ])("dates %s, seen on %s (current year: %s), in %i", (day, now, preferCurrentYear, year) => {
    const { time } = parse(`<1>${day} 01:00:00 h a: x`, "rfc3164", now, preferCurrentYear);
    expect(new Date(time!.epochMs).getUTCFullYear()).toBe(year);
  });

  it("never throws", () => {
    const parts = fc.constantFrom(
      "<14>",
      "1 ",
      "- ",
      "[",
      "]",
      '"',
      "\\",
      "a=",
      " ",
      "Sep  3 08:00:00 ",
      "x",
      ":",
    );
    fc.assert(
      fc.property(
        fc.array(parts, { maxLength: 30 }),
        (line) => typeof parse(line.join("")).text === "string",
      ),
      SEED,
    );
  });
});

describe("formatting, then parsing", () => {
  const anyText = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...'\n\r\0"\\] <1>'),
      fc.string({ unit: "grapheme", maxLength: 1 }),
    ),
  });
  const field = fc.option(fc.stringMatching(/^[!-,.-~]{1,32}$/), { nil: undefined });
  const name = fc.stringMatching(/^[\w@.-]{1,32}$/);
  const messageWith = (header: fc.Arbitrary<string | undefined>, key: fc.Arbitrary<string>) =>
    fc.record({
      priority: fc.integer({ min: 0, max: 191 }),
      version: fc.integer({ min: 1, max: 99 }),
      time: fc.record({
        epochMs: fc.integer({ min: 0, max: 4e12 }),
        nanos: fc.nat(999).map((micros) => micros * 1000),
      }),
      hostname: header,
      appName: header,
      procId: header,
      msgId: header,
      structuredData: fc.array(
        fc.record({ id: key, parameters: fc.array(fc.tuple(key, anyText)) }),
      ),
      text: anyText.filter((text) => !text.startsWith("\uFEFF")),
    });

  it("gives an RFC 5424 record back", () => {
    fc.assert(
      fc.property(messageWith(field, name), (message) => {
        expect(parse(formatRfc5424(message), "rfc5424")).toEqual(message);
      }),
      SEED,
    );
  });

  it("gives back what RFC 3164 can carry", () => {
    fc.assert(
      fc.property(messageWith(fc.stringMatching(/^\w[\w./-]{0,20}$/), name), (message) => {
        const { priority, hostname, appName, text, time } = message;
        const now = new Date(time.epochMs).toISOString();
        expect(parse(formatRfc3164(message), "rfc3164", now)).toMatchObject({
          priority,
          hostname,
          appName,
          text,
          time: { epochMs: time.epochMs - (time.epochMs % 1000) },
        });
      }),
      SEED,
    );
  });

  it("keeps one record to one frame that parses, whatever its fields hold", () => {
    fc.assert(
      fc.property(messageWith(anyText, anyText), (message) => {
        const frames: string[] = [];
        const framer = new StreamFramer(1e6, (frame) => frames.push(frame));
        const [modern, bsd] = [formatRfc5424(message), formatRfc3164(message)];
        framer.push(Buffer.from(frameByLine(modern) + frameByCount(modern) + frameByLine(bsd)));
        expect(frames.map((frame) => parse(frame).problem)).toEqual([
          undefined,
          undefined,
          undefined,
        ]);
      }),
      SEED,
    );
  });
});
