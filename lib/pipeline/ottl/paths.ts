import { LabelKey } from "@/lib/logs/labels";
import type { AttributeValue, LogRecord } from "../signals";
import { ValueError } from "../values";
import { unsupported } from "./parse";

type AttributeMap = Map<string, AttributeValue>;

/** A record while statements run on it. `cache` is scratch space for one block of statements. */
export interface Draft extends LogRecord {
  cache: AttributeMap | undefined;
}

/** Undefined is OTTL's nil. */
export type Getter = (draft: Draft) => AttributeValue | undefined;
export type Setter = (draft: Draft, value: AttributeValue) => void;

export interface Accessor {
  get: Getter;
  set: Setter;
}

const ROOTS: Record<string, Accessor> = {
  body: { get: (draft) => draft.body, set: (draft, value) => (draft.body = value) },
  severity_number: {
    get: (draft) => draft.severityNumber,
    set(draft, value) {
      if (typeof value !== "number") throw new Error("severity_number takes only a number");
      draft.severityNumber = value;
    },
  },
  cache: {
    get: (draft) => (draft.cache ??= new Map()),
    set: (draft, value) => (draft.cache = asMap(value)),
  },
  attributes: {
    get: (draft) => new Map(draft.attributes.entries()),
    set({ attributes }, value) {
      const map = asMap(value);
      attributes.values.fill(undefined);
      for (const [key, item] of map) attributes.set(key, item);
    },
  },
};

export function accessorOf(name: string, keys: readonly string[]): Accessor {
  if (!Object.hasOwn(ROOTS, name)) {
    throw unsupported(`the path ${name}`, `it has ${Object.keys(ROOTS).join(", ")}`);
  }
  if (name === "severity_number" && keys.length > 0) {
    throw new ValueError("indexes severity_number, which is a number; remove the key");
  }
  if (name !== "attributes" || keys.length === 0) return keys.reduce(within, ROOTS[name]);

  const [first, ...rest] = keys;
  const key = new LabelKey(first);
  const attribute: Accessor = {
    get: (draft) => key.get(draft.attributes),
    set: (draft, value) => key.set(draft.attributes, value),
  };
  return rest.reduce(within, attribute);
}

/** Setting a key makes the maps that are missing above it. */
function within(parent: Accessor, key: string): Accessor {
  return {
    get(draft) {
      const map = parent.get(draft);
      return map === undefined || map === null ? undefined : asMap(map).get(key);
    },
    set(draft, value) {
      const map = parent.get(draft);
      if (map === undefined || map === null) parent.set(draft, new Map().set(key, value));
      else asMap(map).set(key, value);
    },
  };
}

export function asMap(value: AttributeValue | undefined): AttributeMap {
  if (value instanceof Map) return value;
  throw new Error(`expected a map, but found ${value === undefined ? "nil" : `a ${typeof value}`}`);
}

/** Maps are changed in place, so no two places may share one. */
export function copyOf(value: AttributeValue): AttributeValue {
  if (typeof value !== "object" || !(value instanceof Map)) return value;
  return new Map([...value].map(([key, item]) => [key, copyOf(item)]));
}
