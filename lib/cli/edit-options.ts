import { Option } from "commander";
import { UserError } from "@/lib/errors/user-error";
import { AUTO_APPLY_MODES, settingOf } from "@/lib/recommendations/auto-apply-mode";
import type { AutoApplyMode } from "@/lib/recommendations/auto-apply-mode";
import type { AutoApplySetting } from "@/lib/recommendations/auto-apply-setting";

export function autoApplyOption(help: string): Option {
  return new Option("--auto-apply <mode>", help).choices(AUTO_APPLY_MODES);
}

export function autoApplyOf({
  autoApply,
}: {
  autoApply?: AutoApplyMode;
}): AutoApplySetting | undefined {
  return autoApply && settingOf(autoApply);
}

/** The fields that an option has set. */
export function given(fields: object): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export function requireSome(fields: object): object {
  if (Object.keys(fields).length > 0) return fields;
  throw new UserError("no option says what to change; --help lists them");
}
