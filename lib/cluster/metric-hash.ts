import { RawLabelsMessage } from "@/lib/remote-write/schema";
import { LabelTag } from "@/lib/remote-write/wire";

const NAME = Buffer.from("__name__");
/** How a label field goes on after its tag and length, if it is the name and is spelled as usual. */
const NAME_PREFIX = Buffer.of(LabelTag.name, NAME.length, ...NAME, LabelTag.value);
const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

interface RawLabels {
  labels: Array<{ name: Uint8Array; value: Uint8Array }>;
}

/**
 * Hashes the metric name in a run of label fields. This is part of the log's format: a change would
 * move metrics away from their state.
 */
export function hashOfMetricName(bytes: Buffer, start: number, end: number): number {
  const valueStart = start + 2 + NAME_PREFIX.length + 1;
  const fieldEnd = start + 2 + bytes[start + 1];
  let isUsual = bytes[start + 1] < 0x80 && valueStart < fieldEnd && fieldEnd <= end;
  for (let at = 0; at < NAME_PREFIX.length && isUsual; at++) {
    isUsual = bytes[start + 2 + at] === NAME_PREFIX[at];
  }
  if (isUsual && valueStart + bytes[valueStart - 1] === fieldEnd) {
    return hashOf(bytes, valueStart, fieldEnd);
  }
  const name = decodeName(bytes.subarray(start, end));
  return hashOf(name, 0, name.length);
}

/** For a name that is long, or not the first label. The aggregator refuses a series without one. */
function decodeName(fields: Buffer): Uint8Array {
  try {
    const { labels } = RawLabelsMessage.decode(fields) as unknown as RawLabels;
    return labels.find(({ name, value }) => NAME.equals(name) && value.length > 0)?.value ?? NAME;
  } catch {
    return NAME;
  }
}

/** FNV-1a, with its high bits folded into the low ones that choose the partition. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = FNV_OFFSET;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
  return (hash ^ (hash >>> 16)) & 0x3fffffff;
}
