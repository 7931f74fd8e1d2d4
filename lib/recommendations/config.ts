import { z } from "zod";
import type { Database } from "@/lib/db/database";
import { parseWith } from "@/lib/errors/schema-problems";
import { labelList } from "@/lib/rules/rule-schema";
import { AutoApplySchema } from "./auto-apply-setting";

const CONFIG_ID = 1;

const ConfigSchema = z.strictObject(
  { keep_labels: labelList.nullish(), auto_apply: AutoApplySchema.nullish() },
  'use an object, such as {"keep_labels": ["instance"]}',
);

export type RecommendationConfig = z.output<typeof ConfigSchema>;

export function parseConfig(upload: unknown): RecommendationConfig {
  return parseWith(ConfigSchema, upload, "the config");
}

export async function readConfig(db: Database): Promise<RecommendationConfig> {
  const row = await db.recommendationConfig.findUnique({ where: { id: CONFIG_ID } });
  const { keep_labels, auto_apply } = JSON.parse(row?.definition ?? "{}") as RecommendationConfig;
  return { keep_labels: keep_labels ?? [], ...(auto_apply && { auto_apply }) };
}

export async function saveConfig(db: Database, config: RecommendationConfig): Promise<void> {
  const definition = JSON.stringify(config);
  await db.recommendationConfig.upsert({
    where: { id: CONFIG_ID },
    create: { id: CONFIG_ID, definition },
    update: { definition },
  });
}
