import { isUtf8 } from "node:buffer";
import { WriteLimits } from "@/lib/remote-write/limits";
import { RawLabelsMessage } from "@/lib/remote-write/schema";
import { MARKER_LABELS } from "@/lib/rules/markers";
import { compareLabelNames } from "@/lib/series/label-names";
import { describeSeries } from "./complaints";

export type Label = [name: string, value: string];
export type LabelCheck = { labels: Label[] } | { problem: string };

interface RawLabels {
  labels: Array<{ name: Uint8Array; value: Uint8Array }>;
}

/** Reads a run of label fields as Prometheus would store it: sorted, and without empty values. */
export function checkLabels(fields: Uint8Array): LabelCheck {
  if (fields.length > WriteLimits.labelBytesPerSeries) {
    const limit = WriteLimits.labelBytesPerSeries;
    return { problem: `a series has ${fields.length} bytes of labels, and the limit is ${limit}` };
  }
  let raw: RawLabels["labels"];
  try {
    raw = (RawLabelsMessage.decode(fields) as unknown as RawLabels).labels;
  } catch {
    return { problem: "a label is not a valid protobuf message; check the sender's encoder" };
  }

  const kept = raw.filter(({ value }) => value.length > 0);
  const labels = kept
    .map(({ name, value }): Label => [textOf(name), textOf(value)])
    .sort(([a], [b]) => compareLabelNames(a, b));
  const problem = findValueProblem(kept) ?? findNameProblem(labels.map(([name]) => name));
  return problem ? { problem: `${describeSeries(labels)} ${problem}` } : { labels };
}

/** What is wrong with the names of a series, which have to be in order. */
export function findNameProblem(names: readonly string[]): string | undefined {
  if (names.length > WriteLimits.labelsPerSeries) {
    return `has ${names.length} labels, and the limit is ${WriteLimits.labelsPerSeries}`;
  }
  if (!names.includes("__name__")) return "has no metric name; set its __name__ label";
  for (const [position, name] of names.entries()) {
    if (name === "") return "has a label without a name; name it or leave it out";
    if (Buffer.byteLength(name) > WriteLimits.labelNameBytes) {
      return `has a label name longer than the limit of ${WriteLimits.labelNameBytes} bytes`;
    }
    if (position > 0 && compareLabelNames(names[position - 1], name) >= 0) {
      return `has the label ${JSON.stringify(name)} twice; keep one`;
    }
    if (MARKER_LABELS.includes(name)) {
      return `has the label ${name}, which marks aggregated series; rename it or leave it out`;
    }
  }
  return undefined;
}

function findValueProblem(labels: RawLabels["labels"]): string | undefined {
  for (const { name, value } of labels) {
    if (!isUtf8(Buffer.from(name)) || !isUtf8(value)) return "has a label that is not valid UTF-8";
    if (value.length > WriteLimits.labelValueBytes) {
      return `has a label value longer than the limit of ${WriteLimits.labelValueBytes} bytes`;
    }
  }
  return undefined;
}

function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString();
}
