import type { TailEntry } from "@/lib/logs/entry";
import { LabelKey, Labels } from "@/lib/logs/labels";
import type { Arrival } from "@/lib/logs/window";
import { facilityOf, severityOf, type Instant, type SyslogMessage } from "@/lib/syslog/message";
import { parseSyslog } from "@/lib/syslog/parse";
import type { YearRule } from "@/lib/syslog/timestamp";
import { compileRules, type Relabeler, type Rule } from "../relabel";
import type { LogEntry } from "../signals";
import type { ListenerArgs } from "./listener-block";

const INTERNAL_LABELS = [
  "__syslog_connection_ip_address",
  "__syslog_connection_hostname",
  "__syslog_message_severity",
  "__syslog_message_facility",
  "__syslog_message_hostname",
  "__syslog_message_app_name",
  "__syslog_message_proc_id",
  "__syslog_message_msg_id",
];
const ROOM_FOR_DATA = 4;
const MAX_REMEMBERED_NAMES = 500;

interface DataLabel {
  id: string;
  name: string;
  key: LabelKey;
}

/** How one listener turns messages into entries. */
export class Recipe {
  /** Without any, nothing could see the internal labels. */
  readonly hasRules: boolean;
  private readonly relabel: Relabeler;
  /** Has the internal labels first, without values, so that a copy is quick to fill in. */
  private readonly template = new Labels();
  private readonly dataLabels = new Map<string, Map<string, LabelKey>>();
  private dataLabelCount = 0;
  /** By place in the last message, which the next one mostly repeats. */
  private readonly lastDataLabels: DataLabel[] = [];

  constructor(
    readonly sourceId: string,
    readonly args: ListenerArgs,
    rules: readonly Rule[],
  ) {
    this.hasRules = rules.length > 0;
    this.relabel = compileRules(rules, (name) => !name.startsWith("__"));
    for (const name of INTERNAL_LABELS) this.template.set(name, undefined);
    for (const [name, value] of Object.entries(args.labels)) {
      this.template.set(name, value || undefined);
    }
  }

  /** Undefined if a rule drops the message. */
  labelsOf(message: SyslogMessage, peer: string, peerName: string | undefined): Labels | undefined {
    const labels = this.template.clone(this.args.label_structured_data ? ROOM_FOR_DATA : 0);
    const { values } = labels;
    const { priority } = message;
    values[0] = peer;
    values[1] = peerName;
    values[2] = priority === undefined ? undefined : severityOf(priority);
    values[3] = priority === undefined ? undefined : facilityOf(priority);
    values[4] = message.hostname;
    values[5] = message.appName;
    values[6] = message.procId;
    values[7] = message.msgId;
    if (this.args.label_structured_data) this.addStructuredData(labels, message);
    return this.relabel(labels) ? labels : undefined;
  }

  private addStructuredData(labels: Labels, { structuredData }: SyslogMessage): void {
    let place = 0;
    for (const { id, parameters } of structuredData) {
      for (const parameter of parameters) {
        const name = parameter[0];
        let label = this.lastDataLabels[place];
        if (label?.id !== id || label.name !== name) {
          this.lastDataLabels[place] = label = { id, name, key: this.dataLabel(id, name) };
        }
        label.key.set(labels, parameter[1] || undefined);
        place++;
      }
    }
  }

  private dataLabel(id: string, name: string): LabelKey {
    const known = this.dataLabels.get(id)?.get(name);
    if (known) return known;
    if (this.dataLabelCount++ % MAX_REMEMBERED_NAMES === 0) this.dataLabels.clear();
    const label = new LabelKey(`__syslog_message_sd_${id}_${name}`.replace(/\W/g, "_"));
    this.dataLabels.set(id, (this.dataLabels.get(id) ?? new Map()).set(name, label));
    return label;
  }
}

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
