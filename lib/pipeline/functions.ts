import { hostname } from "node:os";
import { messageOf } from "@/lib/errors/user-error";
import { parseJson } from "@/lib/text/parse-json";
import { isList, isObject, kindOf, Secret, ValueError, type Value } from "./values";

export type Environment = Readonly<Record<string, string | undefined>>;

type PipelineFunction = (args: Value[], environment: Environment) => Value;

function onlyString(args: Value[]): string {
  if (args.length === 1 && typeof args[0] === "string") return args[0];
  throw new ValueError(`takes one string, not ${args.map(kindOf).join(" and ") || "nothing"}`);
}

const env: PipelineFunction = (args, environment) => {
  const name = onlyString(args);
  return (Object.hasOwn(environment, name) && environment[name]) || "";
};

const fromJson: PipelineFunction = (args) => {
  const text = onlyString(args);
  try {
    return parseJson(text) as Value;
  } catch (error) {
    throw new ValueError(`was not given JSON (${messageOf(error)})`);
  }
};

const concat: PipelineFunction = (args) => {
  if (!args.every(isList)) throw new ValueError("takes only lists");
  return args.flat();
};

const nonsensitive: PipelineFunction = ([value, ...rest]) => {
  if (!(value instanceof Secret) || rest.length > 0) throw new ValueError("takes one secret");
  return value.reveal();
};

function isEmpty(value: Value): boolean {
  if (value instanceof Secret) return value.reveal() === "";
  return isList(value) || isObject(value) ? Object.keys(value).length === 0 : !value;
}

export const FUNCTIONS = new Map<string, PipelineFunction>([
  ["sys.env", env],
  ["env", env],
  ["encoding.from_json", fromJson],
  ["json_decode", fromJson],
  ["array.concat", concat],
  ["concat", concat],
  ["convert.nonsensitive", nonsensitive],
  ["nonsensitive", nonsensitive],
  ["coalesce", (args) => args.find((value) => !isEmpty(value)) ?? args.at(-1) ?? null],
]);

export const CONSTANTS: Value = { hostname: hostname(), os: process.platform };
