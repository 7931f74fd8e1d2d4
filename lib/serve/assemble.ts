import type { Logger } from "pino";
import { Gate } from "@/lib/auth/gate";
import { GuessThrottle } from "@/lib/auth/guess-throttle";
import { KeyStore } from "@/lib/auth/key-store";
import { Keyring } from "@/lib/auth/keyring";
import { Sessions } from "@/lib/auth/sessions";
import { openDatabase } from "@/lib/db/database";
import { SeriesHistory } from "@/lib/history/series-history";
import { HttpClient } from "@/lib/http-client/http-client";
import { createQueryApi } from "@/lib/query/query-api";
import { Rulebook } from "@/lib/rules/rulebook";
import {
  clusterSettingsOf,
  recommenderSettingsOf,
  storeClientOptionsOf,
} from "@/lib/settings/derived-options";
import type { Settings } from "@/lib/settings/table";
import { UsageRecorder } from "@/lib/usage/recorder";
import { Aggregator } from "./aggregator";
import { Inquirer } from "./inquirer";
import { LogPipeline } from "./log-pipeline";
import { Recommender } from "./recommender";
import type { Services } from "./services";
import { PLAN_LEAD_MS, SharedState } from "./shared-state";
import type { Store } from "./store";
import type { Teardown } from "./teardown";
import { Trials } from "./trials";
import { UploadReader } from "./upload-reader";

interface Options {
  settings: Settings;
  databaseUrl: string;
  store: Store;
  webPort: number;
  logger: Logger;
  teardown: Teardown;
}

export interface Parts extends Omit<Services, "readStatus"> {
  keyring: Keyring;
  sessions: Sessions;
}

/** Wires the parts of the web process together and loads their state. It starts no worker. */
export async function assemble(options: Options): Promise<Parts> {
  const { settings, databaseUrl, store, webPort, logger, teardown } = options;
  const db = openDatabase(databaseUrl);
  teardown.add(() => db.$disconnect());
  const basics = { db, clock: Date.now, logger };
  const { clock } = basics;

  const cluster = clusterSettingsOf(settings, webPort);
  const keyring = new Keyring(settings.tenant, clock);
  const rulebook: Rulebook = new Rulebook({
    db,
    clock,
    deliver: (plan, effectiveAtMs) => aggregator.deliverPlan(plan, effectiveAtMs),
    leadMs: cluster && PLAN_LEAD_MS,
  });
  const aggregator = new Aggregator({
    settings,
    cluster,
    storeWriteUrl: store.writeUrl,
    keyring,
    rulebook,
    logger,
  });
  const keyStore = new KeyStore(db, clock, (keys) => {
    keyring.replace(keys);
    return aggregator.deliverKeys();
  });
  await rulebook.load();
  await keyStore.load();
  const shared = cluster && new SharedState({ rulebook, keyStore, logger });
  teardown.add(shared?.watch() ?? keyStore.watch(logger));

  const sessions = new Sessions(db, clock);
  // Cookies ignore ports, and two installations on one host must not share one. Nodes must.
  const cookieName = `metricfold_${cluster?.kafka.prefix ?? webPort}`;
  const gate = new Gate(keyring, sessions, new GuessThrottle(clock), cookieName);

  const usage = new UsageRecorder(basics);
  teardown.add(() => usage.stop());
  const client = new HttpClient(storeClientOptionsOf(settings));
  teardown.add(() => client.close());
  const queryApi = createQueryApi({
    client,
    queryUrl: store.queryUrl,
    history: () => rulebook.history,
    progress: () => aggregator.progress,
    // The store's own metadata is still an answer.
    metadata: () => aggregator.worker.ask("metadata").catch(() => []),
    usage,
    clock,
    logger,
    timeoutMs: settings.queryTimeout,
  });

  const dataFolder = settings.dataDir;
  const recommenderSettings = recommenderSettingsOf(settings, store.queryUrl);
  const { scrapeIntervalMs } = recommenderSettings;
  const recommender = new Recommender({
    settings: recommenderSettings,
    isInCluster: cluster !== undefined,
    autoApplyAfterMs: settings.autoApplyAfter,
    ...basics,
    databaseUrl,
    dataFolder,
    rulebook,
    aggregator,
    usage,
  });
  const { worker } = recommender;
  const inquirer = new Inquirer({ worker, aggregator, rulebook, usage, dataFolder, clock });
  const uploads = new UploadReader();
  teardown.add(() => uploads.stop());
  return {
    ...basics,
    catchUp: async () => shared?.catchUp(),
    keyring,
    keyStore,
    sessions,
    gate,
    rulebook,
    aggregator,
    queryApi,
    history: new SeriesHistory(db),
    recommender,
    inquirer,
    trials: new Trials({ rulebook, inquirer, aggregator, queryApi, scrapeIntervalMs }),
    uploads,
    pipeline: new LogPipeline({ ...basics, settings }),
  };
}
