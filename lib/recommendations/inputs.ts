import { createHash } from "node:crypto";
import type { Database } from "@/lib/db/database";
import { readSourcesVersion } from "@/lib/usage/source-store";
import { readConfig } from "./config";
import { readActiveExemptions } from "./exemption-store";
import type { Protections } from "./recommendation";

export interface Inputs {
  protections: Protections;
  /** Changes with the protections and with the queries of any source. */
  version: string;
}

/** What people have told the recommender. Verdicts that do not know all of it are never shown. */
export async function readInputs(db: Database, nowMs: number): Promise<Inputs> {
  const protections = {
    keepLabels: (await readConfig(db)).keep_labels ?? [],
    exemptions: await readActiveExemptions(db, nowMs),
  };
  const inputs = JSON.stringify([protections, await readSourcesVersion(db)]);
  return { protections, version: createHash("sha256").update(inputs).digest("base64url") };
}
