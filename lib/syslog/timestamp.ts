import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import type { Instant } from "./message";

export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const RFC_3339 =
  /\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d{1,9})?(?:Z|[+-]\d\d:?\d\d)?/y;
const SECONDS_END = "2026-01-01T00:00:00".length;
const DOT = 46;
const ZERO = 48;
const NANOS_PER_MS = 1e6;
const NANOS_BY_PLACE = [1e8, 1e7, 1e6, 1e5, 1e4, 1000, 100, 10, 1];

/** Undefined if that part of the text is no such time. One without a zone is read as UTC. */
export function parseRfc3339(text: string, start = 0, end = text.length): Instant | undefined {
  RFC_3339.lastIndex = start;
  if (!RFC_3339.test(text) || RFC_3339.lastIndex !== end) return undefined;

  let at = start + SECONDS_END;
  let nanos = 0;
  if (at < end && text.charCodeAt(at) === DOT) {
    for (let place = 0; ++at < end; place++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      nanos += digit * NANOS_BY_PLACE[place];
    }
  }
  const zoneMs = end > at + 1 ? zoneOffsetMs(text, at, end) : 0;
  return {
    epochMs: wholeSecondsMs(text, start) - zoneMs + Math.floor(nanos / NANOS_PER_MS),
    nanos: nanos % NANOS_PER_MS,
  };
}

// Lines come in runs with the same second, and Date is slow.
let lastParsedText = "";
let lastParsedMs = 0;

function wholeSecondsMs(text: string, start: number): number {
  const second = text.slice(start, start + SECONDS_END);
  if (second !== lastParsedText) {
    const [month, day, hour, minute, seconds] = [5, 8, 11, 14, 17].map((at) =>
      twoDigits(second, at),
    );
    lastParsedText = second;
    // Date.UTC would read the year 0001, which Go writes for a time that is not set, as 1901.
    const dayMs = new Date(0).setUTCFullYear(Number(second.slice(0, 4)), month - 1, day);
    lastParsedMs = dayMs + hour * HOUR_MS + minute * MINUTE_MS + seconds * SECOND_MS;
  }
  return lastParsedMs;
}

function zoneOffsetMs(text: string, at: number, end: number): number {
  const minutes = twoDigits(text, at + 1) * 60 + twoDigits(text, end - 2);
  return (text[at] === "-" ? -minutes : minutes) * MINUTE_MS;
}

function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - ZERO) * 10 + text.charCodeAt(at + 1) - ZERO;
}

/** How to date a BSD stamp, which has no year. */
export interface YearRule {
  nowMs: number;
  /** This year, but for December seen in January and the reverse. Else the latest past date. */
  preferCurrentYear: boolean;
}

export function guessYear(month: number, day: number, rule: YearRule): number {
  const now = new Date(rule.nowMs);
  const year = now.getUTCFullYear();
  if (rule.preferCurrentYear) {
    if (month === 11 && now.getUTCMonth() === 0) return year - 1;
    return month === 0 && now.getUTCMonth() === 11 ? year + 1 : year;
  }
  // A sender east of Greenwich is up to a day ahead.
  const hasBegun = (candidate: number): boolean =>
    Date.UTC(candidate, month, day) <= rule.nowMs + DAY_MS;
  return [year + 1, year].find(hasBegun) ?? year - 1;
}

let lastSecond = NaN;
let lastSecondText = "";

function secondTextOf(epochMs: number): string {
  const second = Math.floor(epochMs / SECOND_MS);
  if (second !== lastSecond) {
    lastSecond = second;
    lastSecondText = new Date(epochMs).toISOString().slice(0, SECONDS_END);
  }
  return lastSecondText;
}

const THREE_DIGITS = Array.from({ length: 1000 }, (_, value) => String(value).padStart(3, "0"));
const MILLIS = THREE_DIGITS.map((digits) => `.${digits}`);
const ENDINGS = THREE_DIGITS.map((digits) => digits.replace(/0*$/, "Z"));

/** In UTC, to the microsecond, without trailing zeros. */
export function formatRfc3339({ epochMs, nanos }: Instant): string {
  const second = secondTextOf(epochMs);
  const millis = epochMs - lastSecond * SECOND_MS;
  const micros = Math.floor(nanos / 1000);
  if (micros > 0) return second + MILLIS[millis] + ENDINGS[micros];
  return millis > 0 ? `${second}.${ENDINGS[millis]}` : `${second}Z`;
}

/** As in "Sep  3 08:00:00", in UTC. */
export function formatBsdTime({ epochMs }: Instant): string {
  const second = secondTextOf(epochMs);
  const day = String(twoDigits(second, 8)).padStart(2);
  return `${MONTHS[twoDigits(second, 5) - 1]} ${day} ${second.slice(11)}`;
}
