import type { Problem } from "./syntax/problem";

export interface Metric {
  /** A counter's ends in `_total`. */
  name: string;
  /** A few words, for the dashboard and as its help text. */
  title: string;
  value: number;
  labels?: Record<string, string>;
  /** Anything above zero deserves a look. */
  isTrouble?: boolean;
}

export interface ListenerStatus {
  protocol: "tcp" | "udp" | "tls";
  /** With the port that was really opened. */
  address: string;
  isRunning: boolean;
  connections: number;
  labels: Record<string, string>;
}

/** What a component says of itself. It holds no secret. */
export interface Report {
  /** Why it is unhealthy. */
  problem?: string;
  /** Trouble that is not its own fault, such as a receiver that is down. */
  warning?: string;
  listeners?: ListenerStatus[];
  details?: Array<[name: string, value: string]>;
  metrics: Metric[];
}

export interface ComponentStatus extends Report {
  id: string;
  line: number;
  /** It is waiting while an export that it needs has no value; `problem` names that. */
  health: "healthy" | "unhealthy" | "waiting";
  /** When it last took new arguments. */
  updatedAtMs: number | undefined;
  /** The components that it sends data to. */
  sendsTo: string[];
}

export interface PipelineStatus {
  /** In the order of the text. */
  components: ComponentStatus[];
  /** Of the latest text that was to run. With an error among them, an earlier text runs instead. */
  problems: Problem[];
}

export function count(name: string, title: string, value: number): Metric {
  return { name, title, value };
}

export function trouble(name: string, title: string, value: number, reason?: string): Metric {
  return { name, title, value, isTrouble: true, labels: reason ? { reason } : undefined };
}
