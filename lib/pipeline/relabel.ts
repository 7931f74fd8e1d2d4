import { createHash } from "node:crypto";
import { NameRule, type Labels } from "@/lib/logs/labels";
import { pattern } from "./pattern";
import { defaulted, optional, shape, type ArgsOf } from "./schema";
import * as types from "./types";

const NAME_ACTIONS = ["labelmap", "labeldrop", "labelkeep"] as const;
const TARGET_ACTIONS = [
  "replace",
  "keepequal",
  "dropequal",
  "lowercase",
  "uppercase",
  "hashmod",
] as const;
const ACTIONS = [...TARGET_ACTIONS, "keep", "drop", ...NAME_ACTIONS] as const;

const MAX_REMEMBERED = 4096;

const action: types.Type<(typeof ACTIONS)[number]> = (value) =>
  types.oneOf(...ACTIONS)(types.string(value).toLowerCase());

export const RULE = shape(
  {
    action: defaulted(action, "replace"),
    source_labels: defaulted(types.list(types.string), []),
    separator: defaulted(types.string, ";"),
    regex: defaulted(pattern, pattern("(.*)")),
    target_label: optional(types.string),
    replacement: defaulted(types.string, "$1"),
    modulus: optional(types.integer(1)),
  },
  ({ action, target_label: target, modulus }, review) => {
    if (TARGET_ACTIONS.some((each) => each === action)) {
      const isTemplate = action === "replace" && target?.includes("$");
      if (!target) review.refuse("action", `${action} needs target_label; add it`);
      else if (!isTemplate && !types.LABEL_NAME.test(target)) {
        review.refuse("target_label", "target_label is no label name; use letters, digits and _");
      }
    }
    if (action === "hashmod" && !modulus) review.refuse("action", "hashmod needs modulus; add it");
    if (action === "labeldrop" || action === "labelkeep") {
      for (const name of ["source_labels", "separator", "target_label", "replacement"] as const) {
        if (review.isSet(name)) review.refuse(name, `${action} takes only regex; remove ${name}`);
      }
    }
  },
);

export type Rule = ArgsOf<typeof RULE>;

/** Changes the labels in place, and says whether the line is to be kept. */
export type Relabeler = (labels: Labels) => boolean;

export const RELABEL_RULES = types.capsuleKind<readonly Rule[]>(
  "a set of relabel rules",
  "loki.relabel.NAME.rules",
);

/** With `keepsName`, the labels that it refuses are removed after the last rule. */
export function compileRules(
  rules: readonly Rule[],
  keepsName?: (name: string) => boolean,
): Relabeler {
  const parts = rules.map(compileRule);
  if (keepsName) {
    const last = parts.at(-1) instanceof NameRule ? (parts.pop() as NameRule) : undefined;
    parts.push(last?.thenKeeping(keepsName) ?? new NameRule(keepsName));
  }
  const steps = parts.map((part) => (part instanceof NameRule ? byName(part) : part));
  return (labels) => {
    for (const step of steps) if (!step(labels)) return false;
    return true;
  };
}

function compileRule(rule: Rule): Relabeler | NameRule {
  const { source_labels: sources, separator, regex, target_label: target = "" } = rule;
  const read = (labels: Labels): string =>
    sources.length === 1
      ? (labels.get(sources[0]) ?? "")
      : sources.map((name) => labels.get(name) ?? "").join(separator);
  const matches = remembering((text: string) => regex.testExact(text));
  const write =
    (change: (text: string) => string): Relabeler =>
    (labels) => {
      labels.set(target, change(read(labels)) || undefined);
      return true;
    };

  switch (rule.action) {
    case "keep":
      return (labels) => matches(read(labels));
    case "drop":
      return (labels) => !matches(read(labels));
    case "keepequal":
      return (labels) => read(labels) === (labels.get(target) ?? "");
    case "dropequal":
      return (labels) => read(labels) !== (labels.get(target) ?? "");
    case "lowercase":
      return write((text) => text.toLowerCase());
    case "uppercase":
      return write((text) => text.toUpperCase());
    case "hashmod":
      return write(remembering((text) => hashModulo(text, rule.modulus ?? 1)));
    case "labelkeep":
      return new NameRule(matches);
    case "labeldrop":
      return new NameRule((name) => !matches(name));
    case "labelmap":
      return new NameRule(
        () => true,
        (name) => mappedName(rule, name),
      );
    case "replace": {
      const isCopy = regex.pattern() === "(.*)" && rule.replacement === "$1";
      return isCopy && !target.includes("$") ? write((text) => text) : replacing(rule, read);
    }
  }
}

function byName(rule: NameRule): Relabeler {
  return (labels) => {
    rule.apply(labels);
    return true;
  };
}

function mappedName(rule: Rule, name: string): string | undefined {
  const mapped = expanderFor(rule, name)?.(rule.replacement);
  return mapped && types.LABEL_NAME.test(mapped) ? mapped : undefined;
}

function replacing(rule: Rule, read: (labels: Labels) => string): Relabeler {
  const outcomeOf = remembering((text: string) => {
    const expand = expanderFor(rule, text);
    const name = expand?.(rule.target_label ?? "") ?? "";
    return types.LABEL_NAME.test(name) ? { name, value: expand?.(rule.replacement) } : null;
  });
  return (labels) => {
    const outcome = outcomeOf(read(labels));
    if (outcome) labels.set(outcome.name, outcome.value || undefined);
    return true;
  };
}

/** Fills in templates as Go does, where `$1x` is the group named "1x". Undefined without a match. */
function expanderFor({ regex }: Rule, text: string): ((template: string) => string) | undefined {
  const matcher = regex.matcher(text);
  if (!matcher.matches()) return undefined;
  return (template) =>
    template.replace(/\$(?:\$|(\w+)|\{(\w+)\})/g, (_whole, bare?: string, braced?: string) => {
      const name = bare ?? braced;
      if (name === undefined) return "$";
      const group = /^\d+$/.test(name) ? Number(name) : regex.namedGroups()[name];
      return group <= regex.groupCount() ? (matcher.group(group) ?? "") : "";
    });
}

function hashModulo(text: string, modulus: number): string {
  return String(createHash("md5").update(text).digest().readBigUInt64BE(8) % BigInt(modulus));
}

/** Label values repeat, and RE2 in JavaScript is slow. */
function remembering<Result>(compute: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    let result = known.get(text);
    if (result === undefined) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      // A value may be a slice of a whole network read, which it would keep alive.
      const copy = Buffer.from(text).toString();
      known.set(copy, (result = compute(copy)));
    }
    return result;
  };
}
