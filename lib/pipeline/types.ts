import { readFileSync } from "node:fs";
import { validateHeaderName, validateHeaderValue } from "node:http";
import { codeOf } from "@/lib/errors/user-error";
import * as settingTypes from "@/lib/settings/value-types";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { Capsule, isList, isObject, kindOf, Secret, ValueError, type Value } from "./values";

/** Reads an argument's value. An error's message follows the argument's name, and has no secret. */
export type Type<Result> = (value: Value) => Result;

function mismatch(value: Value, expected: string): never {
  throw new ValueError(`is ${kindOf(value)}; use ${expected}`);
}

export const string: Type<string> = (value) => {
  if (typeof value === "string") return value;
  return typeof value === "number" ? String(value) : mismatch(value, "a string");
};

export const secret: Type<string> = (value) =>
  value instanceof Secret ? value.reveal() : string(value);

export const boolean: Type<boolean> = (value) =>
  typeof value === "boolean" ? value : mismatch(value, "true or false");

export function number(min: number, max = Number.MAX_SAFE_INTEGER): Type<number> {
  const range = max === Number.MAX_SAFE_INTEGER ? `from ${min}` : `from ${min} to ${max}`;
  return (value) => {
    // Environment variables are strings.
    const given =
      typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
    if (typeof given !== "number") mismatch(value, "a number");
    if (given < min || given > max) throw new ValueError(`is ${given}; use a number ${range}`);
    return given;
  };
}

export function integer(min: number, max?: number): Type<number> {
  return (value) => {
    const given = number(min, max)(value);
    if (!Number.isInteger(given)) throw new ValueError(`is ${given}; use a whole number`);
    return given;
  };
}

function parsed<Result>(
  expected: string,
  parse: (text: string) => Result | undefined,
): Type<Result> {
  return (value) => {
    if (typeof value !== "string" && typeof value !== "number") mismatch(value, expected);
    const result = parse(String(value));
    if (result !== undefined) return result;
    throw new ValueError(`is ${JSON.stringify(String(value).slice(0, 60))}; use ${expected}`);
  };
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Type<Choice> {
  const expected = `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`;
  return parsed(expected, (text) => choices.find((choice) => choice === text));
}

/** One of a table's names, read as what it stands for. */
export function lookedUp<Result>(table: Readonly<Record<string, Result>>): Type<Result> {
  const choose = oneOf(...Object.keys(table));
  return (value) => table[choose(value)];
}

const UNIT_MS: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  ms: 1,
  s: SECOND_MS,
  m: MINUTE_MS,
  h: HOUR_MS,
};
const DURATION_PART = /(\d+(?:\.\d+)?|\.\d+)(ns|us|µs|ms|s|m|h)/g;
/** Node's timers go no further. */
const MAX_DURATION_MS = 24 * DAY_MS;

function parseGoDuration(text: string): number | undefined {
  if (text === "0") return 0;
  if (text === "" || text.length > 60 || text.replace(DURATION_PART, "") !== "") return undefined;
  const parts = [...text.matchAll(DURATION_PART)];
  const totalMs = parts.reduce((sum, [, count, unit]) => sum + Number(count) * UNIT_MS[unit], 0);
  return totalMs <= MAX_DURATION_MS ? Math.ceil(totalMs) : undefined;
}

/** In milliseconds. */
export const duration = parsed('a duration such as "30s" or "1h30m", up to 576h', parseGoDuration);

export const positiveDuration = parsed(
  'a duration above zero, such as "30s" or "1h30m", up to 576h',
  (text) => parseGoDuration(text) || undefined,
);

export const bytes = parsed('a size such as "512KiB" or "1MiB", up to 256MiB', (text) => {
  const size = settingTypes.bytes.parse(text.replace(/([KMG])B$/, "$1iB"));
  return size !== undefined && size <= 256 * 1024 ** 2 ? size : undefined;
});

export const address = parsed('host:port, such as "127.0.0.1:1514"', settingTypes.address.parse);

export const host = parsed("a host name or an IP address, without a port", (text) =>
  /^([\w.-]+|\[?[\da-f]*:[\da-f]*:[\da-f:.]*\]?)$/i.test(text)
    ? text.replace(/[[\]]/g, "")
    : undefined,
);

/** Never repeated in an error, as it may hold a password. Without a scheme it is HTTP. */
export const url: Type<string> = (value) => {
  const text = string(value).trim();
  const whole = /^[\w.-]+:\d+(\/|$)/.test(text) ? `http://${text}` : text;
  if (/^https?:\/\//i.test(whole) && URL.canParse(whole)) return whole;
  throw new ValueError(`is ${text ? "not a URL" : "empty"}; use one with http:// or https://`);
};

/** The path of a file that can be read now. */
export const file: Type<string> = (value) => {
  const path = string(value);
  try {
    readFileSync(path);
  } catch (error) {
    const cause = codeOf(error) === "ENOENT" ? "does not exist" : "cannot be read";
    const shown = path.includes("\n") ? "a file" : `${path}, a file`;
    throw new ValueError(`names ${shown} that ${cause}; check the path`);
  }
  return path;
};

export function list<Item>(itemType: Type<Item>): Type<Item[]> {
  return (value) => {
    if (!isList(value)) mismatch(value, "a list, in [ ]");
    return value.map((item, index) => {
      try {
        return itemType(item);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        throw new ValueError(`has an item that ${error.message}`, index);
      }
    });
  };
}

export function map<Item>(itemType: Type<Item>): Type<Record<string, Item>> {
  return (value) => {
    if (!isObject(value)) mismatch(value, 'an object, such as { name = "value" }');
    const entries = Object.entries(value).map(([name, item]): [string, Item] => {
      try {
        return [name, itemType(item)];
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        throw new ValueError(`has a field ${name} that ${error.message}`);
      }
    });
    return Object.fromEntries(entries);
  };
}

export const LABEL_NAME = /^[a-zA-Z_]\w*$/;

export const labels: Type<Record<string, string>> = (value) => {
  const given = map(string)(value);
  const bad = Object.keys(given).find((name) => !LABEL_NAME.test(name));
  if (bad === undefined) return given;
  throw new ValueError(`has the name "${bad}"; use letters, digits and underscores`);
};

/** With names in lower case. */
export const headers: Type<Record<string, string>> = (value) => {
  const entries = Object.entries(map(secret)(value)).map(([name, text]) => {
    try {
      validateHeaderName(name);
      validateHeaderValue(name, text);
    } catch {
      throw new ValueError(`has "${name}", which HTTP cannot carry; use one line of plain text`);
    }
    return [name.toLowerCase(), text];
  });
  return Object.fromEntries(entries);
};

/** One kind of capsule, and the type that opens it. */
export interface CapsuleKind<Content> {
  wrap(content: Content): Capsule;
  type: Type<Content>;
}

export function capsuleKind<Content>(kind: string, example: string): CapsuleKind<Content> {
  return {
    wrap: (content) => new Capsule(kind, content),
    type: (value) =>
      value instanceof Capsule && value.kind === kind
        ? (value.content as Content)
        : mismatch(value, `${kind}, such as ${example}`),
  };
}
