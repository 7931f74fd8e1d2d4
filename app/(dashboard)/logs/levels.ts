import type { Severity } from "@/lib/syslog/message";

export interface Level {
  id: string;
  name: string;
  severities: Severity[];
  color: string;
  textClass: string;
}

/** Syslog's eight severities, in the five steps that people filter by. */
export const LEVELS: Level[] = [
  {
    id: "error",
    name: "Error",
    severities: ["emergency", "alert", "critical", "error"],
    color: "var(--danger)",
    textClass: "text-danger",
  },
  {
    id: "warning",
    name: "Warning",
    severities: ["warning"],
    color: "var(--series-3)",
    textClass: "text-warning",
  },
  {
    id: "notice",
    name: "Notice",
    severities: ["notice"],
    color: "var(--series-2)",
    textClass: "text-info",
  },
  {
    id: "info",
    name: "Info",
    severities: ["informational"],
    color: "var(--neutral)",
    textClass: "text-muted",
  },
  {
    id: "debug",
    name: "Debug",
    severities: ["debug"],
    color: "var(--line-strong)",
    textClass: "text-muted",
  },
];

export const SHORT_NAMES: Record<Severity, string> = {
  emergency: "EMERG",
  alert: "ALERT",
  critical: "CRIT",
  error: "ERROR",
  warning: "WARN",
  notice: "NOTE",
  informational: "INFO",
  debug: "DEBUG",
};

export function levelOf(severity: Severity | undefined): Level | undefined {
  return severity && LEVELS.find(({ severities }) => severities.includes(severity));
}
