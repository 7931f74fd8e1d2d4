import type { Long } from "protobufjs";
import { labelNameOf } from "./names";
import type { AnyValue, KeyValue, NumberValue } from "./schema";

export function numberOf({ low, high, unsigned }: Long): number {
  return (unsigned ? high >>> 0 : high) * 2 ** 32 + (low >>> 0);
}

/** Through a BigInt, as nanoseconds are past the range in which numbers are exact. */
export function millisecondsOf({ low, high }: Long): number {
  return Number(((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0)) / 1_000_000n);
}

export function valueOf({ asDouble, asInt }: NumberValue): number {
  return asDouble ?? numberOf(asInt);
}

/** Without an exponent, as `le` and `quantile` are written. */
export function plainDecimal(value: number): string {
  if (value === Infinity) return "+Inf";
  if (value === -Infinity) return "-Inf";
  const match = /^(-?)(\d)\.?(\d*)e([+-]\d+)$/.exec(String(value));
  if (!match) return String(value);
  const [, sign, whole, fraction, exponent] = match;
  if (Number(exponent) > 0) return sign + whole + fraction.padEnd(Number(exponent), "0");
  return `${sign}0.${"0".repeat(-Number(exponent) - 1)}${whole}${fraction}`;
}

/** Attributes whose names come out the same are joined with `;`, in the order of their keys. */
export function labelsOf(attributes: KeyValue[]): Record<string, string> {
  const labels = new Map<string, string>();
  for (const { key, value } of attributes.toSorted((a, b) => (a.key < b.key ? -1 : 1))) {
    const name = labelNameOf(key);
    const text = textOf(value);
    const earlier = labels.get(name);
    if (text !== "") labels.set(name, earlier === undefined ? text : `${earlier};${text}`);
  }
  return Object.fromEntries(labels);
}

export function textOf(value: AnyValue | null | undefined): string {
  if (value && Object.hasOwn(value, "intValue")) return String(value.intValue);
  const plain = plainOf(value);
  if (plain === null) return "";
  return typeof plain === "object" ? JSON.stringify(plain) : String(plain);
}

function plainOf(value: AnyValue | null | undefined): unknown {
  if (!value) return null;
  if (value.arrayValue) return value.arrayValue.values.map(plainOf);
  if (value.kvlistValue) {
    return Object.fromEntries(value.kvlistValue.values.map((one) => [one.key, plainOf(one.value)]));
  }
  // These two have a default even when they are absent.
  if (Object.hasOwn(value, "bytesValue")) return Buffer.from(value.bytesValue).toString("base64");
  if (Object.hasOwn(value, "intValue")) return numberOf(value.intValue);
  return value.stringValue ?? value.boolValue ?? value.doubleValue;
}
