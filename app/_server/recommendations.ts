import { showValue } from "@/lib/errors/schema-problems";
import { UserError } from "@/lib/errors/user-error";
import { RECOMMENDED_ACTIONS } from "@/lib/recommendations/recommendation";
import type { RecommendedAction, Verdict } from "@/lib/recommendations/recommendation";
import { toPlainRules, toVerbose } from "@/lib/recommendations/wire";
import type { Rule } from "@/lib/rules/rule";
import { flagOf } from "./flag";

export interface Listing {
  actions: readonly RecommendedAction[];
  present(verdicts: Verdict[]): Rule[];
}

/** Reads `verbose` and the repeatable `action` of the two recommendation listings. */
export function listingOf(query: URLSearchParams): Listing {
  const actions = query.getAll("action").filter(Boolean).map(parseAction);
  return {
    actions: actions.length > 0 ? actions : RECOMMENDED_ACTIONS,
    present: flagOf(query, "verbose") ? toVerbose : toPlainRules,
  };
}

function parseAction(text: string): RecommendedAction {
  const action = RECOMMENDED_ACTIONS.find((candidate) => candidate === text);
  if (action) return action;
  throw new UserError(`action is ${showValue(text)}; use one of ${RECOMMENDED_ACTIONS.join(", ")}`);
}
