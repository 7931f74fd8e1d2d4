import type { Severity } from "@/lib/syslog/message";

/** A line as the API shows it. Header fields that the sender left out are absent. */
export interface TailEntry {
  /** Counts up by one for each line, from the start of the syslog worker. */
  sequence: number;
  timestamp: string;
  line: string;
  labels: Record<string, string>;
  severity?: Severity;
  facility?: string;
  host?: string;
  app?: string;
  procId?: string;
  msgId?: string;
  structuredData?: Record<string, Record<string, string>>;
  /** The sender's own time, whether or not the pipeline uses it. */
  sentAt?: string;
  /** The sender's IP address. */
  peer: string;
  /** The component that received it. */
  source: string;
  /** Why it did not parse, or that it was cut. */
  problem?: string;
}

export interface TailPage {
  /** Oldest first. */
  entries: TailEntry[];
  /** Where to go on from. */
  cursor: string;
  /** Lines that left the window unread, whether or not the filter would have let them through. */
  missed: number;
  /** The cursor was from before the worker's last start, so an unknown number were missed too. */
  restarted: boolean;
}

/** The lines that arrived in one second. */
export interface RatePoint {
  atMs: number;
  /** In the order of the severities' numbers, and then those without one. */
  counts: number[];
}

/** How far back the rate goes. */
export const RATE_SECONDS = 300;

export interface LogRate {
  /** Oldest first. A second is left out if some of its lines were gone before a filter saw them. */
  points: RatePoint[];
  /** The end of the last whole second, and where to go on from. */
  endMs: number;
}
