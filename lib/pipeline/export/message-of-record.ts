import { LabelKey } from "@/lib/logs/labels";
import type { OutgoingMessage } from "@/lib/syslog/format";
import {
  appended,
  MAX_PRIORITY,
  NO_STRUCTURED_DATA,
  type StructuredElement,
} from "@/lib/syslog/message";
import type { AttributeValue, LogRecord } from "../signals";

const DEFAULT_PRIORITY = 165;
const MAX_VERSION = 99;

const PRIORITY = new LabelKey("priority");
const VERSION = new LabelKey("version");
const HOSTNAME = new LabelKey("hostname");
const APPNAME = new LabelKey("appname");
const PROC_ID = new LabelKey("proc_id");
const MSG_ID = new LabelKey("msg_id");
const STRUCTURED_DATA = new LabelKey("structured_data");
const MESSAGE = new LabelKey("message");

export function lacksMessage({ attributes }: LogRecord): boolean {
  return MESSAGE.get(attributes) === undefined;
}

/** Only the attributes and the time count: not the body, and not the severity. */
export function messageOfRecord({ time, attributes }: LogRecord): OutgoingMessage {
  return {
    priority: integerOf(PRIORITY.get(attributes), 0, MAX_PRIORITY) ?? DEFAULT_PRIORITY,
    version: integerOf(VERSION.get(attributes), 1, MAX_VERSION),
    time,
    hostname: textOf(HOSTNAME.get(attributes)),
    appName: textOf(APPNAME.get(attributes)),
    procId: textOf(PROC_ID.get(attributes)),
    msgId: textOf(MSG_ID.get(attributes)),
    structuredData: elementsOf(STRUCTURED_DATA.get(attributes)),
    text: textOf(MESSAGE.get(attributes)) ?? "",
  };
}

/** Labels are strings, so digits count as a number. */
function integerOf(
  value: AttributeValue | undefined,
  min: number,
  max: number,
): number | undefined {
  const number = typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  const fits =
    typeof number === "number" && Number.isInteger(number) && number >= min && number <= max;
  return fits ? number : undefined;
}

function textOf(value: AttributeValue | undefined): string | undefined {
  if (typeof value === "string" || value === undefined) return value;
  if (value === null) return undefined;
  return JSON.stringify(value, (_key, item) =>
    item instanceof Map ? Object.fromEntries(item) : item,
  );
}

function elementsOf(data: AttributeValue | undefined): readonly StructuredElement[] {
  if (!(data instanceof Map)) return NO_STRUCTURED_DATA;
  let elements: StructuredElement[] = [];
  for (const id of data.keys()) {
    const element = data.get(id);
    if (!(element instanceof Map)) continue;
    let parameters: StructuredElement["parameters"] = [];
    for (const name of element.keys()) {
      parameters = appended(parameters, [name, textOf(element.get(name)) ?? ""]);
    }
    elements = appended(elements, { id, parameters });
  }
  return elements;
}
