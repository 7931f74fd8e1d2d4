import { showValue } from "@/lib/errors/schema-problems";
import { messageOf, UserError } from "@/lib/errors/user-error";
import type { Matcher } from "@/lib/promql/ast";
import { literalAlternatives } from "@/lib/promql/matchers";
import { parseSelector } from "@/lib/promql/parse";

/** The hosted service's documentation leaves the quotes out of one example. */
const UNQUOTED_PATTERN = /^(\s*\{\s*\w+\s*=~\s*)(\([^"'`\\]*\))(\s*\}\s*)$/;

export interface SegmentSelector {
  label: string;
  values: string[];
}

/** Reads `{team="a"}` or `{team=~"a|b"}`, the only forms that ingest can look up in a table. */
export function parseSegmentSelector(selector: string): SegmentSelector {
  const refuse = (problem: string): never => {
    throw new UserError(`selector is ${showValue(selector)}; ${problem}`);
  };

  let matchers: Matcher[];
  try {
    matchers = parseSelector(selector.replace(UNQUOTED_PATTERN, '$1"$2"$3'));
  } catch (error) {
    return refuse(`use one matcher, such as {team="billing"} (${messageOf(error)})`);
  }
  if (matchers.length !== 1) return refuse('use exactly one matcher, such as {team="billing"}');

  const [{ name, op, value }] = matchers;
  if (name.startsWith("__")) return refuse("match a label whose name does not start with __");
  if (op !== "=" && op !== "=~") return refuse("use = or =~");
  const values = op === "=" ? [value] : literalAlternatives(value)?.map((each) => each.trim());
  if (!values) return refuse('list the values, as in "a|b", and escape any other pattern syntax');
  if (values.includes("")) {
    return refuse("remove the empty value, as series without the label are the default segment's");
  }
  return { label: name, values: [...new Set(values)] };
}
