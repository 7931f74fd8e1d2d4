import { RE2JS, RE2JSException } from "re2js";
import type { Matcher } from "./ast";

export const METRIC_NAME_LABEL = "__name__";

const MAX_CACHED_PATTERNS = 1000;
/** Sizes are in characters, with repeats such as `{100}` written out. */
const MAX_COMPILED_SIZE = 64 * 1024;
const MAX_CACHED_SIZE = 16 * MAX_COMPILED_SIZE;
/** RE2 refuses repeats that multiply to more. */
const MAX_REPEATS = 1000;
const REGEX_SYNTAX = /[\\.+*?()|[\]{}^$]/;

type ValueTest = (value: string) => boolean;
const testsByPattern = new Map<string, ValueTest | undefined>();
let cachedSize = 0;

/** True also where the pattern is invalid or too long to compile, since it may match. */
export function mayMatch(matcher: Matcher, value: string): boolean {
  if (matcher.op === "=") return value === matcher.value;
  if (matcher.op === "!=") return value !== matcher.value;
  const test = testOf(matcher.value);
  return test === undefined || test(value) === (matcher.op === "=~");
}

/** Whether this value of the label passes each of the matchers that are on that label. */
export function admits(matchers: readonly Matcher[], label: string, value: string): boolean {
  return matchers.every((matcher) => matcher.name !== label || mayMatch(matcher, value));
}

/** The only values of the label that can pass, if the matchers spell them out. */
export function pinnedValues(matchers: readonly Matcher[], label: string): string[] | undefined {
  for (const { name, op, value } of matchers) {
    if (name !== label || op === "!=" || op === "!~") continue;
    const values = op === "=" ? [value] : literalAlternatives(value);
    if (values) return values.filter((candidate) => admits(matchers, label, candidate));
  }
  return undefined;
}

/** Whether a value outside `listed` can pass. */
export function admitsOtherThan(
  matchers: readonly Matcher[],
  label: string,
  listed: readonly string[],
): boolean {
  return pinnedValues(matchers, label)?.some((value) => !listed.includes(value)) ?? true;
}

/** The one metric that the matchers select, if they leave no other. */
export function metricNameOf(matchers: readonly Matcher[]): string | undefined {
  const names = pinnedValues(matchers, METRIC_NAME_LABEL);
  return names?.length === 1 && names[0] !== "" ? names[0] : undefined;
}

/** What every value of the label that can pass starts with, as far as a glance can tell. */
export function requiredPrefix(matchers: readonly Matcher[], label: string): string {
  for (const { name, op, value } of matchers) {
    if (name !== label || op !== "=~" || value.includes("|")) continue;
    return /^[\w:]*(?![?*{])/.exec(value)?.[0] ?? "";
  }
  return "";
}

/** `=~".*"`, which a dashboard's "All" expands to, passes a series with or without the label. */
export function filtersNothing({ op, value }: Matcher): boolean {
  return op === "=~" && (value === ".*" || value === "(.*)");
}

/** The values of a pattern such as `(a|b\.c)`; undefined if it is more than a list of literals. */
export function literalAlternatives(pattern: string): string[] | undefined {
  const list = pattern.startsWith("(") && pattern.endsWith(")") ? pattern.slice(1, -1) : pattern;
  const values = [""];
  for (const [piece] of list.matchAll(/\\[^a-zA-Z\d]|[^]/g)) {
    if (piece === "|") values.push("");
    else if (piece.length === 1 && REGEX_SYNTAX.test(piece)) return undefined;
    else values[values.length - 1] += piece[piece.length - 1];
  }
  return values;
}

/** The pattern that matches just these values. */
export function patternOf(values: readonly string[]): string {
  return values.map((value) => RE2JS.quote(value)).join("|");
}

function testOf(pattern: string): ValueTest | undefined {
  if (!testsByPattern.has(pattern)) {
    if (testsByPattern.size >= MAX_CACHED_PATTERNS || cachedSize >= MAX_CACHED_SIZE) {
      testsByPattern.clear();
      cachedSize = 0;
    }
    const size = greatestSizeOf(pattern);
    cachedSize += size > MAX_COMPILED_SIZE ? pattern.length : size;
    testsByPattern.set(pattern, compile(pattern, size));
  }
  return testsByPattern.get(pattern);
}

/** As if each repeat were around all of the pattern. Its true size shows only once it is compiled. */
function greatestSizeOf(pattern: string): number {
  let repeats = 1;
  for (const [, count] of pattern.matchAll(/\{(?:\d+,)?(\d+),?\}/g)) {
    repeats *= Math.max(1, Number(count));
  }
  return pattern.length * Math.min(repeats, MAX_REPEATS);
}

function compile(pattern: string, size: number): ValueTest | undefined {
  const literals = literalAlternatives(pattern);
  if (literals) {
    const values = new Set(literals);
    return (value) => values.has(value);
  }
  if (size > MAX_COMPILED_SIZE) return undefined;
  try {
    const compiled = RE2JS.compile(pattern, RE2JS.DOTALL);
    return (value) => compiled.matches(value);
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}
