import { z } from "zod";

/** With every field required, at every depth, so that an optional one cannot be overlooked. */
type Whole<Value> = Value extends object
  ? { -readonly [Field in keyof Value]-?: Whole<Exclude<Value[Field], undefined>> }
  : Value;

type Agreement<Answer, Described> = [Answer, Whole<Answer>, Whole<Described>] extends [
  Described,
  Whole<Described>,
  Whole<Answer>,
]
  ? unknown
  : "the schema and the type differ";

/** Passes a schema through, and fails to compile unless it says just what the type does. */
export function describing<Answer>() {
  return <Schema extends z.ZodType>(schema: Schema & Agreement<Answer, z.output<Schema>>): Schema =>
    schema;
}

export const text = z.string();
export const count = z.int().nonnegative();
export const timeMs = z.number().describe("Milliseconds since 1970");
