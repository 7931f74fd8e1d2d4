import type { AutoApplySetting } from "./auto-apply-setting";

/** The setting in one word, for the CLI and the dashboard. */
export const AUTO_APPLY_MODES = ["off", "no-increase", "unbounded"] as const;
export type AutoApplyMode = (typeof AUTO_APPLY_MODES)[number];

export function modeOf(setting: AutoApplySetting | null | undefined): AutoApplyMode {
  return setting?.enabled ? setting.gate?.policy || "unbounded" : "off";
}

export function settingOf(mode: AutoApplyMode): AutoApplySetting {
  return mode === "off" ? { enabled: false } : { enabled: true, gate: { policy: mode } };
}
