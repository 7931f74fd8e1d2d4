export const SEVERITIES = [
  "emergency",
  "alert",
  "critical",
  "error",
  "warning",
  "notice",
  "informational",
  "debug",
] as const;

export type Severity = (typeof SEVERITIES)[number];

const FACILITIES = (
  "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp ntp security console cron2 " +
  "local0 local1 local2 local3 local4 local5 local6 local7"
).split(" ");

export const MAX_PRIORITY = 191;

export function severityOf(priority: number): Severity {
  return SEVERITIES[priority % 8];
}

export function facilityOf(priority: number): string {
  return FACILITIES[priority >> 3];
}

export interface Instant {
  epochMs: number;
  /** Those beyond the millisecond. */
  nanos: number;
}

export interface StructuredElement {
  id: string;
  parameters: Array<[name: string, value: string]>;
}

/** A field that the sender left out is undefined. */
export interface SyslogMessage {
  priority: number | undefined;
  /** Undefined for RFC 3164. */
  version: number | undefined;
  time: Instant | undefined;
  hostname: string | undefined;
  appName: string | undefined;
  procId: string | undefined;
  msgId: string | undefined;
  structuredData: readonly StructuredElement[];
  text: string;
  /** Why it did not parse. `text` is then the whole line. */
  problem: string | undefined;
}

export const NO_STRUCTURED_DATA: readonly StructuredElement[] = [];

export function messageWithoutHeader(
  priority: number | undefined,
  text: string,
  problem?: string,
): SyslogMessage {
  return {
    priority,
    version: undefined,
    time: undefined,
    hostname: undefined,
    appName: undefined,
    procId: undefined,
    msgId: undefined,
    structuredData: NO_STRUCTURED_DATA,
    text,
    problem,
  };
}

/** Like `push`, which would give a list of one item room for seventeen. */
export function appended<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  list.push(item);
  return list;
}
