import { isUtf8 } from "node:buffer";
import protobuf from "protobufjs";
import { LabelTag, SeriesTag, varintLength } from "./wire";

/** A label as one field of a TimeSeries message. */
export function encodeLabel(name: string, value: string): Uint8Array {
  const writer = protobuf.Writer.create().uint32(SeriesTag.label).fork();
  writer.uint32(LabelTag.name).string(name).uint32(LabelTag.value).string(value);
  return writer.ldelim().finish();
}

/**
 * Reads a label field if it is plain: exactly what `encodeLabel` gives for a name and a value that
 * are not empty. Two plain labels are equal only if their bytes are.
 */
export function readPlainLabel(field: Buffer): { name: string; valueOffset: number } | undefined {
  const message = readPlainField(field, 0, SeriesTag.label);
  const name = message && readPlainField(field, message.start, LabelTag.name);
  const value = name && readPlainField(field, name.end, LabelTag.value);
  if (!value || message.end !== field.length || value.end !== field.length) return undefined;

  const isText = [name, value].every(({ start, end }) => isUtf8(field.subarray(start, end)));
  if (!isText) return undefined;
  return { name: field.toString("utf8", name.start, name.end), valueOffset: value.start };
}

interface Span {
  start: number;
  end: number;
}

function readPlainField(bytes: Buffer, at: number, tag: number): Span | undefined {
  if (bytes[at] !== tag) return undefined;
  let start = at + 1;
  let length = 0;
  for (let scale = 1; start < bytes.length; scale *= 128) {
    length += (bytes[start] & 0x7f) * scale;
    if (bytes[start++] < 0x80) break;
  }
  const isShortestForm = start - at - 1 === varintLength(length);
  const fits = length > 0 && start + length <= bytes.length;
  return isShortestForm && fits ? { start, end: start + length } : undefined;
}
