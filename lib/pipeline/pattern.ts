import { RE2JS, RE2JSException } from "re2js";
import * as types from "./types";
import { ValueError } from "./values";

/** Users' patterns run in RE2, whose time is linear in the text. */
export function compilePattern(source: string, flags = 0): RE2JS {
  try {
    return RE2JS.compile(source, flags);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new ValueError(`is not valid RE2 (${error.message}); mend the pattern`);
  }
}

/** As in relabel rules, where a dot matches a line feed too. */
export const pattern: types.Type<RE2JS> = (value) =>
  compilePattern(types.string(value), RE2JS.DOTALL);
