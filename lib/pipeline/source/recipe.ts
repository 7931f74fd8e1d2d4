import { LabelKey, Labels } from "@/lib/logs/labels";
import { facilityOf, severityOf, type SyslogMessage } from "@/lib/syslog/message";
import { compileRules, type Relabeler, type Rule } from "../relabel";
import type { ListenerArgs } from "./listener-block";

/** `labelsOf` fills them in by these positions. */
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
