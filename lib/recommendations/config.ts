import { z } from "zod";
import { compare, type Stamp } from "@/lib/changes/change";
import { recordChanges } from "@/lib/changes/change-store";
import type { Database, Transaction } from "@/lib/db/database";
import { parseWith } from "@/lib/errors/schema-problems";
import { labelList } from "@/lib/rules/rule-schema";
import { AutoApplySchema } from "./auto-apply-setting";

const CONFIG_ID = 1;

export const ConfigSchema = z.strictObject(
  { keep_labels: labelList.nullish(), auto_apply: AutoApplySchema.nullish() },
  'use an object, such as {"keep_labels": ["instance"]}',
);

export type RecommendationConfig = z.output<typeof ConfigSchema>;

export function parseConfig(upload: unknown): RecommendationConfig {
  return parseWith(ConfigSchema, upload, "the config");
}

export async function readConfig(db: Transaction): Promise<RecommendationConfig> {
  const row = await db.recommendationConfig.findUnique({ where: { id: CONFIG_ID } });
  const { keep_labels, auto_apply } = JSON.parse(row?.definition ?? "{}") as RecommendationConfig;
  return { keep_labels: keep_labels ?? [], ...(auto_apply && { auto_apply }) };
}

export async function saveConfig(
  db: Database,
  config: RecommendationConfig,
  stamp: Stamp,
): Promise<void> {
  const definition = JSON.stringify(config);
  await db.$transaction(async (tx) => {
    const before = await readConfig(tx);
    await tx.recommendationConfig.upsert({
      where: { id: CONFIG_ID },
      create: { id: CONFIG_ID, definition },
      update: { definition },
    });
    const differences = compare("config", before, await readConfig(tx));
    await recordChanges(tx, [
      { ...stamp, subject: "config", summary: "Changed the config", differences },
    ]);
  });
}
