import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import { SEVERITIES, type Severity } from "@/lib/syslog/message";
import type { TailEntry } from "./entry";

const MAX_TERMS = 50;
const MAX_TERM_LENGTH = 1000;

const SHORT_NAMES = new Map<string, Severity>([
  ["emerg", "emergency"],
  ["crit", "critical"],
  ["err", "error"],
  ["warn", "warning"],
  ["info", "informational"],
]);

/** An empty part lets every line through. */
export interface LogFilter {
  severities: Severity[];
  hosts: string[];
  apps: string[];
  labels: Array<[name: string, value: string]>;
  /** In lower case. */
  text: string;
}

export function readLogFilter(query: URLSearchParams): LogFilter {
  function terms(name: string): string[] {
    const given = query.getAll(name).filter(Boolean);
    if (given.length > MAX_TERMS || given.some((term) => term.length > MAX_TERM_LENGTH)) {
      throw new UserError(
        `${name} is too long; give at most ${MAX_TERMS} values of ${MAX_TERM_LENGTH} characters`,
      );
    }
    return given;
  }
  return {
    severities: terms("severity").flatMap((list) => list.split(",").map(readSeverity)),
    hosts: terms("host"),
    apps: terms("app"),
    labels: terms("label").map(readLabel),
    text: (terms("text")[0] ?? "").toLowerCase(),
  };
}

function readSeverity(text: string): Severity {
  const word = text.trim().toLowerCase();
  const severity = SHORT_NAMES.get(word) ?? SEVERITIES.find((known) => known === word);
  if (severity) return severity;
  throw new UserError(`severity is ${showValue(text)}; use any of ${SEVERITIES.join(", ")}`);
}

function readLabel(text: string): [string, string] {
  const split = text.indexOf("=");
  if (split < 1) throw new UserError(`label is ${showValue(text)}; use name=value`);
  return [text.slice(0, split), text.slice(split + 1)];
}

/** Whether it asks about more than a line's severity. */
export function looksIntoLines({ hosts, apps, labels, text }: LogFilter): boolean {
  return hosts.length > 0 || apps.length > 0 || labels.length > 0 || text !== "";
}

export function passes(filter: LogFilter, entry: TailEntry): boolean {
  return (
    isAmong(entry.severity, filter.severities) &&
    isAmong(entry.host, filter.hosts) &&
    isAmong(entry.app, filter.apps) &&
    filter.labels.every(([name, value]) => (entry.labels[name] ?? "") === value) &&
    (filter.text === "" || entry.line.toLowerCase().includes(filter.text))
  );
}

function isAmong(value: string | undefined, wanted: readonly string[]): boolean {
  return wanted.length === 0 || (value !== undefined && wanted.includes(value));
}
