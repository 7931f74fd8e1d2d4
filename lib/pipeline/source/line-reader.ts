import type { TailEntry } from "@/lib/logs/entry";
import type { Arrival } from "@/lib/logs/window";
import { facilityOf, severityOf, type Instant, type SyslogMessage } from "@/lib/syslog/message";
import { parseSyslog } from "@/lib/syslog/parse";
import type { YearRule } from "@/lib/syslog/timestamp";
import type { LogEntry } from "../signals";
import type { Recipe } from "./recipe";

/** Reads the lines that one sender delivered at one time: now for the pipeline, later for the tail. */
export class LineReader implements Arrival {
  private readonly receivedAt: Instant;
  private readonly yearRule: YearRule;

  constructor(
    readonly recipe: Recipe,
    readonly atMs: number,
    readonly peer: string,
    private readonly peerName: string | undefined,
    readonly wasCut: boolean,
  ) {
    this.receivedAt = { epochMs: atMs, nanos: 0 };
    this.yearRule = { nowMs: atMs, preferCurrentYear: recipe.args.rfc3164_default_to_current_year };
  }

  parse(raw: string): SyslogMessage {
    return parseSyslog(raw, this.recipe.args.syslog_format, this.yearRule);
  }

  /** Undefined if a rule drops the message. */
  entryOf(message: SyslogMessage, raw: string): LogEntry | undefined {
    const labels = this.recipe.labelsOf(message, this.peer, this.peerName);
    if (!labels) return undefined;
    const { args } = this.recipe;
    return {
      time: (args.use_incoming_timestamp && message.time) || this.receivedAt,
      line: args.use_rfc5424_message && message.version !== undefined ? raw : message.text,
      labels,
    };
  }

  describe(raw: string, sequence: number): TailEntry {
    const message = this.parse(raw);
    const { time, line, labels } = this.entryOf(message, raw) as LogEntry;
    const { priority, structuredData } = message;
    const elements = structuredData.map(({ id, parameters }) => [
      id,
      Object.fromEntries(parameters),
    ]);
    return {
      sequence,
      timestamp: new Date(time.epochMs).toISOString(),
      line,
      labels: Object.fromEntries(labels.entries()),
      severity: priority === undefined ? undefined : severityOf(priority),
      facility: priority === undefined ? undefined : facilityOf(priority),
      host: message.hostname,
      app: message.appName,
      procId: message.procId,
      msgId: message.msgId,
      structuredData: elements.length > 0 ? Object.fromEntries(elements) : undefined,
      sentAt: message.time && new Date(message.time.epochMs).toISOString(),
      peer: this.peer,
      source: this.recipe.sourceId,
      problem: this.wasCut ? "it was cut at max_message_length; raise that" : message.problem,
    };
  }
}
