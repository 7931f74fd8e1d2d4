import type { OutgoingMessage } from "@/lib/syslog/format";
import { MAX_PRIORITY, NO_STRUCTURED_DATA, type StructuredElement } from "@/lib/syslog/message";
import type { AttributeValue, LogRecord } from "../signals";

const DEFAULT_PRIORITY = 165;
const MAX_VERSION = 99;

/** Only the attributes and the time count: not the body, and not the severity. */
export function messageOfRecord({ time, attributes }: LogRecord): OutgoingMessage {
  return {
    priority: integerOf(attributes.get("priority"), 0, MAX_PRIORITY) ?? DEFAULT_PRIORITY,
    version: integerOf(attributes.get("version"), 1, MAX_VERSION),
    time,
    hostname: textOf(attributes.get("hostname")),
    appName: textOf(attributes.get("appname")),
    procId: textOf(attributes.get("proc_id")),
    msgId: textOf(attributes.get("msg_id")),
    structuredData: elementsOf(attributes.get("structured_data")),
    text: textOf(attributes.get("message")) ?? "",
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
  const elements: StructuredElement[] = [];
  data.forEach((element, id) => {
    if (!(element instanceof Map)) return;
    const parameters: StructuredElement["parameters"] = [];
    element.forEach((value, name) => parameters.push([name, textOf(value) ?? ""]));
    elements.push({ id, parameters });
  });
  return elements;
}
