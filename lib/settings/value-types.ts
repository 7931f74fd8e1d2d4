import { accessSync, constants } from "node:fs";
import { validateHeaderName, validateHeaderValue } from "node:http";
import { resolve } from "node:path";
import { sqliteUrl } from "@/lib/db/location";
import type { Address } from "@/lib/network/address";
import { formatDuration, parseDurationMs } from "@/lib/time/duration";

export interface ValueType<Value> {
  /** Stands for the value in `--help`. */
  placeholder: string;
  /** Completes "use …" in an error. */
  expected: string;
  /** Undefined if the text is not a valid value. */
  parse(text: string): Value | undefined;
}

export function matching(pattern: RegExp, expected: string): ValueType<string> {
  return {
    placeholder: "text",
    expected,
    parse: (value) => (pattern.test(value) ? value : undefined),
  };
}

export const text = matching(/^[^\r\n]+$/, "one line of text");
export const token = matching(/^[!-~]+$/, "printable ASCII without spaces");
export const labelName = matching(/^[a-zA-Z_]\w*$/, "a label name, such as cluster");

export function oneOf<const Choice extends string>(...choices: Choice[]): ValueType<Choice> {
  return {
    placeholder: "choice",
    expected: `one of ${choices.join(", ")}`,
    parse: (value) => choices.find((choice) => choice === value),
  };
}

export const boolean: ValueType<boolean> = {
  placeholder: "boolean",
  expected: "true or false",
  parse(value) {
    if (/^(true|1)$/i.test(value)) return true;
    return /^(false|0)$/i.test(value) ? false : undefined;
  },
};

export const count: ValueType<number> = {
  placeholder: "number",
  expected: "a whole number from 1",
  parse: (value) => (/^[1-9]\d{0,14}$/.test(value) ? Number(value) : undefined),
};

export function durationMs(minMs: number, maxMs: number): ValueType<number> {
  return {
    placeholder: "duration",
    expected: `a duration from ${formatDuration(minMs)} to ${formatDuration(maxMs)}`,
    parse(value) {
      const ms = parseDurationMs(value);
      return ms !== undefined && ms >= minMs && ms <= maxMs ? ms : undefined;
    },
  };
}

export const bytes: ValueType<number> = {
  placeholder: "size",
  expected: "a size in bytes, KiB, MiB, GiB or TiB, such as 512MiB",
  parse(value) {
    const match = /^([1-9]\d{0,14}) ?(?:([KMGT])iB|B)?$/.exec(value);
    if (!match) return undefined;
    const power = match[2] ? "KMGT".indexOf(match[2]) + 1 : 0;
    const size = Number(match[1]) * 1024 ** power;
    return Number.isSafeInteger(size) ? size : undefined;
  },
};

export const address: ValueType<Address> = {
  placeholder: "host:port",
  expected: "host:port, such as 127.0.0.1:9470, or :9470 for every interface",
  parse(value) {
    const match = /^(?:\[([\da-fA-F:.]+)\]|([\w.-]*)):(\d{1,5})$/.exec(value);
    if (!match || Number(match[3]) > 65535) return undefined;
    return { host: match[1] || match[2] || "0.0.0.0", port: Number(match[3]) };
  },
};

export const httpUrl: ValueType<string> = {
  placeholder: "url",
  expected: "an http:// or https:// URL, with any credentials in their own settings",
  parse(value) {
    const url = URL.canParse(value) ? new URL(value) : undefined;
    const isValid = url && /^https?:$/.test(url.protocol) && !url.username && !url.password;
    return isValid ? value : undefined;
  },
};

export const folder: ValueType<string> = {
  placeholder: "folder",
  expected: "the path of a folder",
  parse: (value) => resolve(value),
};

export const paths: ValueType<string[]> = {
  placeholder: "paths",
  expected: "the paths of files or folders, between commas",
  parse(value) {
    const parts = value.split(",").map((path) => path.trim());
    return parts.includes("") ? undefined : parts.map((path) => resolve(path));
  },
};

export const readableFile: ValueType<string> = {
  placeholder: "file",
  expected: "the path of a file that this user can read",
  parse(value) {
    try {
      accessSync(value, constants.R_OK);
      return resolve(value);
    } catch {
      return undefined;
    }
  },
};

export const databaseUrl: ValueType<string> = {
  placeholder: "url",
  expected: "postgresql://USER:PASSWORD@HOST/DATABASE, or file:PATH for SQLite",
  parse(value) {
    if (/^postgres(ql)?:\/\//.test(value)) return URL.canParse(value) ? value : undefined;
    const path = /^file:(?:\/\/)?(.+)$/.exec(value)?.[1];
    return path && sqliteUrl(resolve(path));
  },
};

export const addresses: ValueType<Address[]> = {
  placeholder: "addresses",
  expected: "host:port pairs between commas, such as kafka-1:9092,kafka-2:9092",
  parse(value) {
    const parts = value.split(",").map((part) => part.trim());
    const parsed = parts.flatMap((part) =>
      part.startsWith(":") ? [] : (address.parse(part) ?? []),
    );
    return parsed.length === parts.length ? parsed : undefined;
  },
};

export const headers: ValueType<Record<string, string>> = {
  placeholder: "headers",
  expected: "Name=value pairs between commas, such as X-Scope-OrgID=team-a",
  parse(value) {
    const pairs: Array<[string, string]> = [];
    for (const pair of value.split(",")) {
      const [, name = "", content = ""] = /^\s*([^=:\s]+)\s*[=:]\s*(.*?)\s*$/.exec(pair) ?? [];
      try {
        validateHeaderName(name);
        validateHeaderValue(name, content);
      } catch {
        return undefined;
      }
      pairs.push([name, content]);
    }
    return Object.fromEntries(pairs);
  },
};
