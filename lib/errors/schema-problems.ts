import type { z } from "zod";
import { closestWord } from "@/lib/text/closest-word";
import { UserError } from "./user-error";

const SHOWN_VALUE_LENGTH = 60;
/** Nobody reads more, and a body can have a million. */
const MAX_ISSUES = 100;

/** Words a schema's complaints as "field is value; way out". The schema gives the way out. */
export function describeProblems(schema: z.ZodObject, input: unknown): string[] {
  const fields = Object.keys(schema.shape);
  const issues = schema.safeParse(input, { reportInput: true }).error?.issues ?? [];
  return issues.slice(0, MAX_ISSUES).flatMap((issue) => {
    if (issue.code === "unrecognized_keys") {
      return issue.keys.slice(0, MAX_ISSUES).map((key) => describeUnknownField(key, fields));
    }
    if (issue.path.length === 0) return [issue.message];
    const steps = issue.path.map((step) =>
      typeof step === "number" ? `[${step}]` : `.${String(step)}`,
    );
    return [`${steps.join("").slice(1)} is ${showValue(issue.input)}; ${issue.message}`];
  });
}

/** The input in the schema's type, or an error that lists its problems under the subject's name. */
export function parseWith<Schema extends z.ZodObject>(
  schema: Schema,
  input: unknown,
  subject: string,
): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = describeProblems(schema, input).map((problem) => `${subject}: ${problem}`);
  throw new UserError(problems.slice(0, 20).join("\n"));
}

export function showValue(value: unknown): string {
  const text = JSON.stringify(value) ?? "missing";
  return text.length > SHOWN_VALUE_LENGTH ? `${text.slice(0, SHOWN_VALUE_LENGTH)}…` : text;
}

function describeUnknownField(key: string, fields: string[]): string {
  const meant = closestWord(key, fields);
  const advice = meant ? `did you mean "${meant}"?` : `the fields are ${fields.join(", ")}`;
  return `unknown field ${showValue(key)}; ${advice}`;
}
