import { DAY_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import type { Instant } from "./message";

export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const RFC_3339 =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d{1,9})?(?:Z|[+-]\d\d:?\d\d)?$/;
const SECONDS_END = "2026-01-01T00:00:00".length;
const ZERO = 48;
const NANOS_PER_MS = 1e6;

/** Undefined if the text is no such time. One without a zone is read as UTC. */
export function parseRfc3339(text: string): Instant | undefined {
  if (!RFC_3339.test(text)) return undefined;
  const wholeSecondsMs = Date.UTC(
    twoDigits(text, 0) * 100 + twoDigits(text, 2),
    twoDigits(text, 5) - 1,
    twoDigits(text, 8),
    twoDigits(text, 11),
    twoDigits(text, 14),
    twoDigits(text, 17),
  );

  let at = SECONDS_END;
  let nanos = 0;
  if (text[at] === ".") {
    for (let scale = 1e8; isDigit(text, ++at); scale /= 10) {
      nanos += (text.charCodeAt(at) - ZERO) * scale;
    }
  }
  return {
    epochMs: wholeSecondsMs - zoneOffsetMs(text, at) + Math.floor(nanos / NANOS_PER_MS),
    nanos: nanos % NANOS_PER_MS,
  };
}

function zoneOffsetMs(text: string, at: number): number {
  if (text.length <= at + 1) return 0;
  const minutes = twoDigits(text, at + 1) * 60 + twoDigits(text, text.length - 2);
  return (text[at] === "-" ? -minutes : minutes) * MINUTE_MS;
}

function isDigit(text: string, at: number): boolean {
  return at < text.length && text.charCodeAt(at) >= ZERO && text.charCodeAt(at) <= ZERO + 9;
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

// Lines come in runs with the same second, and Date's formatting is slow.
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
const TRIMMED_DIGITS = THREE_DIGITS.map((digits) => digits.replace(/0+$/, ""));

/** In UTC, to the microsecond, without trailing zeros. */
export function formatRfc3339({ epochMs, nanos }: Instant): string {
  const second = secondTextOf(epochMs);
  const millis = epochMs - lastSecond * SECOND_MS;
  const micros = Math.floor(nanos / 1000);
  if (micros > 0) return `${second}.${THREE_DIGITS[millis]}${TRIMMED_DIGITS[micros]}Z`;
  return millis > 0 ? `${second}.${TRIMMED_DIGITS[millis]}Z` : `${second}Z`;
}

/** As in "Sep  3 08:00:00", in UTC. */
export function formatBsdTime({ epochMs }: Instant): string {
  const second = secondTextOf(epochMs);
  const day = String(twoDigits(second, 8)).padStart(2);
  return `${MONTHS[twoDigits(second, 5) - 1]} ${day} ${second.slice(11)}`;
}
