import type { Type } from "./types";

// What a block may hold. `Result` is what a field is read as; it lives in the types only.

export type Field<Result = unknown> = { result?: [Result] } & (
  | { kind: "attribute"; type: Type<unknown>; isRequired: boolean; fallback?: unknown }
  | { kind: "block"; shape: Shape; count: "optional" | "defaulted" | "required" | "many" }
);

export type Fields = Record<string, Field>;

export type ArgsOf<Of> = Of extends Shape<infer Args> ? Args : never;

/** How a block's check objects to one of its fields, or with `undefined` to the whole. */
export interface Review<Args> {
  isSet(name: keyof Args & string): boolean;
  refuse(name: (keyof Args & string) | undefined, message: string): void;
  warn(name: (keyof Args & string) | undefined, message: string): void;
  atMostOne(...names: Array<keyof Args & string>): void;
}

export interface Shape<Args = unknown> {
  fields: Fields;
  /** Runs once every field has a valid value. */
  check?(args: Args, review: Review<Args>): void;
}

export function shape<Of extends Fields>(
  fields: Of,
  check?: (args: FieldArgs<Of>, review: Review<FieldArgs<Of>>) => void,
): Shape<FieldArgs<Of>> {
  return { fields, check };
}

export type FieldArgs<Of extends Fields> = {
  [Name in keyof Of]: NonNullable<Of[Name]["result"]>[0];
};

export function required<Result>(type: Type<Result>): Field<Result> {
  return { kind: "attribute", type, isRequired: true };
}

export function optional<Result>(type: Type<Result>): Field<Result | undefined> {
  return { kind: "attribute", type, isRequired: false };
}

export function defaulted<Result>(type: Type<Result>, fallback: NoInfer<Result>): Field<Result> {
  return { kind: "attribute", type, isRequired: false, fallback };
}

export function optionalBlock<Args>(of: Shape<Args>): Field<Args | undefined> {
  return { kind: "block", shape: of as Shape, count: "optional" };
}

/** Leaving it out is the same as leaving it empty. */
export function defaultedBlock<Args>(of: Shape<Args>): Field<Args> {
  return { kind: "block", shape: of as Shape, count: "defaulted" };
}

export function requiredBlock<Args>(of: Shape<Args>): Field<Args> {
  return { kind: "block", shape: of as Shape, count: "required" };
}

export function blocks<Args>(of: Shape<Args>): Field<Args[]> {
  return { kind: "block", shape: of as Shape, count: "many" };
}
