import type { Logger } from "pino";
import { ADMIN_KEY_ID } from "@/lib/auth/actor";
import { createSecret } from "@/lib/auth/secrets";
import { databaseUrlOf } from "@/lib/db/location";
import { migrate } from "@/lib/db/migrate";
import type { DemoContract } from "@/lib/dispatch/contracts";
import { unlessDown, Worker } from "@/lib/dispatch/worker";
import { startSampling } from "@/lib/history/sampler";
import { claimDataFolder, explainDeniedAccess } from "@/lib/installation/data-folder";
import { readVersion } from "@/lib/installation/version";
import { createLogger } from "@/lib/logging/logger";
import { localUrl } from "@/lib/network/address";
import { startForgetting } from "@/lib/retention/retention";
import type { Settings } from "@/lib/settings/table";
import { SECOND_MS } from "@/lib/time/duration";
import { assemble, type Parts } from "./assemble";
import { withCertificate } from "./certificate";
import { loadNextHandler } from "./next-handler";
import { collectOwnMetrics } from "./own-metrics";
import type { Child } from "./processes";
import { shareServices } from "./services";
import { readStatus, type Installation } from "./status";
import { chooseStore } from "./store";
import { Teardown } from "./teardown";
import { WebServer } from "./web-server";

export interface RunningProduct {
  webUrl: string;
  ingestUrl: string;
  signInUrl: string;
  /** Set if this start made the admin key. */
  newAdminKey: string | undefined;
  dataFolder: string;
  stop(): Promise<void>;
}

type Report = (step: string) => void;

/** Starts the whole product. If any part fails to start, the others are stopped again. */
export async function serve(settings: Settings, report: Report): Promise<RunningProduct> {
  const logger = createLogger("web", settings.logLevel);
  const teardown = new Teardown(logger);
  try {
    return await start(withCertificate(settings), report, logger, teardown);
  } catch (error) {
    await teardown.run();
    throw explainDeniedAccess(error);
  }
}

async function start(
  settings: Settings,
  report: Report,
  logger: Logger,
  teardown: Teardown,
): Promise<RunningProduct> {
  const web = new WebServer(settings.webAddr, logger);
  const webAddress = await web.listen();
  teardown.add(() => web.close());
  const webUrl = localUrl(webAddress);

  teardown.add(await claimDataFolder(settings.dataDir));
  report("Migrating the database");
  const databaseUrl = databaseUrlOf(settings);
  await migrate(databaseUrl);
  const store = await chooseStore(settings, report, logger);
  const webPort = webAddress.port;
  const parts = await assemble({ settings, databaseUrl, store, webPort, logger, teardown });
  const { aggregator, recommender, pipeline, keyStore } = parts;
  if (settings.adminKey) await keyStore.putAdminKey(settings.adminKey);

  const children: Child[] = [aggregator.worker, recommender.worker, pipeline.worker];
  if (store.bundled) children.push(store.bundled);
  // The store stops last, so that the aggregation worker can hand over what it holds.
  for (const { supervisor } of children.toReversed()) teardown.add(() => supervisor.stop());

  report(store.bundled ? "Starting Prometheus and the workers" : "Starting the workers");
  const starts = [
    loadNextHandler(),
    Promise.resolve(store.bundled?.start()).then(() => aggregator.start()),
    recommender.worker.supervisor.start(),
    pipeline.start(),
  ] as const;
  // A part that is stopped while it starts may complain, beside the one that really failed.
  await Promise.allSettled(starts);
  const [next] = await Promise.all(starts);

  // Made this late so that a start that fails cannot swallow the one chance to see it.
  const newAdminKey = await keyStore.provideAdminKey();

  const installation: Installation = {
    version: readVersion(),
    tenant: settings.tenant,
    isDemo: settings.demo === true,
    ingestUrl: localUrl(aggregator.address),
    store: { isBundled: store.bundled !== undefined, queryUrl: store.queryUrl.split("?")[0] },
  };
  shareServices({ ...parts, readStatus: () => readStatus({ ...parts, installation, children }) });
  startBackgroundWork(parts, teardown);
  teardown.add(startForgetting({ ...parts, historyRetentionMs: settings.historyRetention }));
  const essential = children.map(({ supervisor }) => supervisor);
  web.open({
    ...parts,
    next,
    collectMetrics: () => collectOwnMetrics(parts, children),
    listDown: () =>
      essential.filter(({ status }) => status.state !== "running").map(({ name }) => name),
  });
  // Requests end before the parts that they use do.
  teardown.add(() => web.close());

  const { ingestUrl } = installation;
  if (settings.demo) {
    report("Starting the demo");
    children.push(await startDemoWorker(parts, { webUrl, ingestUrl }, teardown));
  }

  return {
    webUrl,
    ingestUrl,
    // A browser sends the fragment to no server, so no log holds the token.
    signInUrl: `${webUrl}/login#token=${parts.sessions.createLinkToken(ADMIN_KEY_ID)}`,
    newAdminKey,
    dataFolder: settings.dataDir,
    stop: () => teardown.run(),
  };
}

function startBackgroundWork(parts: Parts, teardown: Teardown): void {
  const { aggregator, recommender, pipeline } = parts;
  teardown.add(pipeline.watch());
  recommender.scheduler.start();
  teardown.add(() => recommender.scheduler.stop());
  teardown.add(startSampling({ ...parts, takeCensus: () => aggregator.statusIfLeading() }));
}

/** The demo is a client like any other, with a key of its own that each start replaces. */
async function startDemoWorker(
  { keyring, keyStore, pipeline, logger }: Parts,
  urls: { webUrl: string; ingestUrl: string },
  teardown: Teardown,
): Promise<Child> {
  const key = createSecret("mf");
  await keyStore.put({
    id: "demo",
    name: "demo",
    secret: key,
    scopes: ["metrics:read", "metrics:write"],
  });
  const worker = new Worker<DemoContract>({
    name: "demo",
    logger,
    config: () => ({ ...urls, tenant: keyring.tenant, key }),
    events: {},
  });
  teardown.add(() => worker.supervisor.stop());
  await worker.supervisor.start();

  // Only a port that we hold gets the demo's lines: one that is taken may be a real syslog server.
  const aimLogs = async (): Promise<unknown> =>
    worker.ask("sendLogsTo", await pipeline.findTcpListener());
  const timer = setInterval(() => void unlessDown(aimLogs()), SECOND_MS);
  teardown.add(() => clearInterval(timer));
  return worker;
}
