import { readFileSync } from "node:fs";
import type { Rule } from "@/lib/rules/rule";
import type { Sink } from "./sink";

/** A running aggregator under test. */
export interface Subject {
  name: string;
  /** Requests go to each in turn. */
  writeUrls: string[];
  authorization: string;
  /** All of its processes. */
  pids: number[];
  stop(): Promise<void>;
}

export type StartSubject = (rules: Rule[], sink: Sink) => Promise<Subject>;

/** The unit of the CPU times in /proc, on every Linux. */
const TICKS_PER_SECOND = 100;

/** User and system time, of all threads. */
export function cpuSecondsOf({ pids }: Pick<Subject, "pids">): number {
  const ticks = pids.map((pid) => {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return Number(fields[11]) + Number(fields[12]);
  });
  return sum(ticks) / TICKS_PER_SECOND;
}

export function residentBytesOf({ pids }: Pick<Subject, "pids">): number {
  const kibibytes = pids.map((pid) =>
    Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]),
  );
  return sum(kibibytes) * 1024;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
