import type { LogRate, TailPage } from "@/lib/logs/entry";
import type { LogFilter } from "@/lib/logs/filter";
import type { ComponentStatus } from "./status";
import type { Problem } from "./syntax/problem";
import type { Vocabulary } from "./vocabulary";

export interface PipelineConfig {
  directory: string;
  /** Seen by `sys.env`, on top of the process's own. */
  environment: Record<string, string>;
}

/** What the syslog worker answers. */
export interface PipelineRequests {
  check(text: string): Problem[];
  /** With an error among the problems, the running pipeline is untouched. */
  load(text: string): Promise<Problem[]>;
  status(): ComponentStatus[];
  metrics(): Promise<string>;
  vocabulary(): Vocabulary;
  recentLogs(filter: LogFilter, limit: number): Promise<TailPage>;
  logsAfter(cursor: string, filter: LogFilter, limit?: number): Promise<TailPage>;
  logRate(filter: LogFilter, sinceMs: number): Promise<LogRate>;
}
