import { ulid } from "ulid";
import { createDatabase } from "@/lib/db/testing/postgresql";
import type { SettingTexts } from "@/lib/settings/read-settings";
import { startProduct, type ProductOptions, type TestProduct } from "@/lib/testing/product";

interface Services {
  brokers: string;
  postgresqlUrl: string;
  store: ProductOptions["store"];
}

/** Nodes that share new topics and a new database. */
export class TestCluster {
  /** Those that have been started and not killed. */
  readonly nodes = new Set<TestProduct>();

  private constructor(private readonly options: ProductOptions) {}

  static async create({ brokers, postgresqlUrl, store }: Services, settings?: SettingTexts) {
    return new TestCluster({
      store,
      settings: {
        kafkaBrokers: brokers,
        kafkaPrefix: `test-${ulid()}`,
        databaseUrl: settings?.databaseUrl ?? (await createDatabase(postgresqlUrl)),
        ...settings,
      },
    });
  }

  async addNode(settings?: SettingTexts): Promise<TestProduct> {
    const node = await startProduct({
      ...this.options,
      settings: { ...this.options.settings, ...settings },
    });
    this.nodes.add(node);
    return node;
  }

  /** Signals the node's web process and its workers at once. */
  signal(node: TestProduct, signal: NodeJS.Signals): void {
    process.kill(-node.run.child.pid!, signal);
  }

  async kill(node: TestProduct): Promise<void> {
    this.nodes.delete(node);
    this.signal(node, "SIGKILL");
    await node.stop();
  }

  /** Whether each of these nodes is aggregating, and every partition has one owner among them. */
  async isSettled(nodes = [...this.nodes]): Promise<boolean> {
    const statuses = await Promise.all(nodes.map((node) => node.status()));
    return statuses.every(({ aggregation }) => {
      const shares = (aggregation?.cluster?.members ?? [])
        .filter(({ problem, partitions }) => !problem && partitions.length > 0)
        .map(({ partitions }) => partitions);
      const { partitionCount, unownedCount } = aggregation?.cluster ?? {};
      return (
        shares.length === nodes.length &&
        shares.flat().length === partitionCount &&
        unownedCount === 0
      );
    });
  }

  async stop(): Promise<void> {
    await Promise.all([...this.nodes].map((node) => this.kill(node)));
  }
}
