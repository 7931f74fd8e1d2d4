import type { Logger } from "pino";
import type { Gate } from "@/lib/auth/gate";
import type { KeyStore } from "@/lib/auth/key-store";
import type { Database } from "@/lib/db/database";
import type { SeriesHistory } from "@/lib/history/series-history";
import type { QueryApi } from "@/lib/query/options";
import type { Rulebook } from "@/lib/rules/rulebook";
import type { Clock } from "@/lib/time/clock";
import type { Aggregator } from "./aggregator";
import type { Inquirer } from "./inquirer";
import type { LogPipeline } from "./log-pipeline";
import type { Recommender } from "./recommender";
import type { Status } from "./status";
import type { Trials } from "./trials";
import type { UploadReader } from "./upload-reader";

/** What route handlers work with. */
export interface Services {
  db: Database;
  clock: Clock;
  logger: Logger;
  gate: Gate;
  keyStore: KeyStore;
  rulebook: Rulebook;
  history: SeriesHistory;
  aggregator: Aggregator;
  queryApi: QueryApi;
  recommender: Recommender;
  inquirer: Inquirer;
  trials: Trials;
  uploads: UploadReader;
  pipeline: LogPipeline;
  /** In a cluster, learns of what other nodes have changed. */
  catchUp(): Promise<void>;
  readStatus(): Promise<Status>;
}

// Next.js bundles its own copy of each module, so only a global reaches its route handlers.
const SERVICES = Symbol.for("metricfold.services");
const holder = globalThis as { [SERVICES]?: Services };

export function shareServices(services: Services): void {
  holder[SERVICES] = services;
}

export function sharedServices(): Services {
  const services = holder[SERVICES];
  if (!services) throw new Error("routes work only under `metricfold serve`");
  return services;
}
