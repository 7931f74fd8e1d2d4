/** Text that is never shown: neither JSON, nor a log, nor an error can get at it. */
export class Secret {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  reveal(): string {
    return this.#text;
  }
}

/** Something that one component hands another, and that expressions cannot look into. */
export class Capsule {
  constructor(
    /** As users know it, such as "a Loki receiver". */
    readonly kind: string,
    readonly content: unknown,
  ) {}
}

export type Value =
  | null
  | boolean
  | number
  | string
  | Secret
  | Capsule
  | readonly Value[]
  | { readonly [name: string]: Value };

/** A value that does not fit. The caller knows where it stands. */
export class ValueError extends Error {
  constructor(
    message: string,
    /** Which item of a list is at fault. */
    readonly item?: number,
  ) {
    super(message);
  }
}

/** Thrown for an export that has no value yet. */
export class Pending extends Error {}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isObject(value: Value): value is { readonly [name: string]: Value } {
  return (
    typeof value === "object" &&
    value !== null &&
    !isList(value) &&
    !(value instanceof Secret || value instanceof Capsule)
  );
}

export function kindOf(value: Value): string {
  if (value === null) return "null";
  if (value instanceof Secret) return "a secret";
  if (value instanceof Capsule) return value.kind;
  if (isList(value)) return "a list";
  return isObject(value) ? "an object" : `a ${typeof value}`;
}

export function isSameValue(one: Value, other: Value): boolean {
  if (one === other) return true;
  if (one instanceof Secret && other instanceof Secret) return one.reveal() === other.reveal();
  if (isList(one) && isList(other)) {
    return one.length === other.length && one.every((item, at) => isSameValue(item, other[at]));
  }
  if (!isObject(one) || !isObject(other)) return false;
  const names = Object.keys(one);
  return (
    names.length === Object.keys(other).length &&
    names.every((name) => Object.hasOwn(other, name) && isSameValue(one[name], other[name]))
  );
}
