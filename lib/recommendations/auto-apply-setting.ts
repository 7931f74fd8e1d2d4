import { z } from "zod";

const POLICIES = ["unbounded", "no-increase"] as const;

/** Part of a segment, and of the recommendations config for the default segment. */
export const AutoApplySchema = z.strictObject(
  {
    enabled: z.boolean("use true or false").default(false),
    gate: z
      .strictObject(
        { policy: z.enum([...POLICIES, ""], `use ${POLICIES.join(" or ")}`).optional() },
        'use an object, such as {"policy": "no-increase"}',
      )
      .nullish(),
  },
  'use an object, such as {"enabled": true}',
);

export type AutoApplySetting = z.output<typeof AutoApplySchema>;

/** The setting in one word, for the CLI and the dashboard. */
export const AUTO_APPLY_MODES = ["off", ...POLICIES] as const;
export type AutoApplyMode = (typeof AUTO_APPLY_MODES)[number];

export function modeOf(setting: AutoApplySetting | null | undefined): AutoApplyMode {
  return setting?.enabled ? setting.gate?.policy || "unbounded" : "off";
}

export function settingOf(mode: AutoApplyMode): AutoApplySetting {
  return mode === "off" ? { enabled: false } : { enabled: true, gate: { policy: mode } };
}
