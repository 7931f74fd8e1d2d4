import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { PlanReceipt } from "@/lib/aggregation/protocol";
import type { AggregationStatus, Progress } from "@/lib/aggregation/reports";
import type { Keyring } from "@/lib/auth/keyring";
import type { ClusterSettings } from "@/lib/cluster/settings";
import type { AggregationContract } from "@/lib/dispatch/contracts";
import { unlessDown, Worker } from "@/lib/dispatch/worker";
import { UserError } from "@/lib/errors/user-error";
import { explainListenError, type Address } from "@/lib/network/address";
import type { Plan } from "@/lib/rules/plan";
import type { Rulebook } from "@/lib/rules/rulebook";
import { storeClientOptionsOf, tuningOf } from "@/lib/settings/derived-options";
import { describeSetting, type Settings } from "@/lib/settings/table";

/** A rule write waits about 15 seconds for a worker that is restarting. */
const DELIVERY_ATTEMPTS = 150;
const DELIVERY_RETRY_MS = 100;

interface Options {
  settings: Settings;
  cluster: ClusterSettings | undefined;
  storeWriteUrl: string;
  keyring: Keyring;
  rulebook: Rulebook;
  logger: Logger;
}

/** The aggregation worker as the web process sees it: kept in step with the plan and the keys. */
export class Aggregator {
  readonly worker: Worker<AggregationContract>;
  address: Address;
  /** The worker's latest report. */
  progress: Progress | undefined;

  constructor(private readonly options: Options) {
    const { settings, cluster, storeWriteUrl, keyring, rulebook, logger } = options;
    this.address = settings.ingestAddr;
    this.worker = new Worker<AggregationContract>({
      name: "aggregation",
      logger,
      config: () => ({
        directory: join(settings.dataDir, cluster ? "transfers" : "aggregation"),
        cluster,
        listen: this.address,
        store: { writeUrl: storeWriteUrl, client: storeClientOptionsOf(settings) },
        tuning: tuningOf(settings),
        plan: rulebook.current.plan,
        planEffectiveAtMs: rulebook.history.at(-1)?.effectiveAtMs,
        tenant: keyring.tenant,
        keys: keyring.keys,
      }),
      events: { progress: (progress) => (this.progress = progress) },
      afterStart: () => this.catchUp(),
    });
  }

  async start(): Promise<void> {
    try {
      await this.worker.supervisor.start();
    } catch (error) {
      throw explainListenError(error, this.address, describeSetting("ingestAddr"));
    }
  }

  async deliverPlan(plan: Plan, effectiveAtMs: number | undefined): Promise<PlanReceipt[]> {
    for (let attempt = 0; attempt < DELIVERY_ATTEMPTS; attempt++) {
      const receipts = await unlessDown(this.worker.ask("applyPlan", plan, effectiveAtMs));
      // In a cluster, the other nodes pass the plan on too.
      if (receipts || this.options.cluster) return receipts ?? [];
      await sleep(DELIVERY_RETRY_MS);
    }
    throw new UserError(
      "the change is saved, but the aggregation worker is down; it takes effect when that is back",
      503,
    );
  }

  /** Undefined unless this node does the work that only one should, and has all the counts. */
  async statusIfLeading(): Promise<AggregationStatus | undefined> {
    const status = await unlessDown(this.worker.ask("status"));
    const { leads = true, unownedCount = 0 } = status?.cluster ?? {};
    return leads && unownedCount === 0 ? status : undefined;
  }

  /** A worker that is down gets the keys as it starts. */
  async deliverKeys(): Promise<void> {
    await unlessDown(this.worker.ask("replaceKeys", this.options.keyring.keys));
  }

  /** The plan or the keys may have changed while the worker was starting. */
  private async catchUp(): Promise<void> {
    const { rulebook } = this.options;
    this.address = { ...this.address, port: await this.worker.ask("port") };
    await this.deliverKeys();
    const effectiveAtMs = rulebook.history.at(-1)?.effectiveAtMs;
    await rulebook.recordReceipts(
      await this.worker.ask("applyPlan", rulebook.current.plan, effectiveAtMs),
    );
  }
}
