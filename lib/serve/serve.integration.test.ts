import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { packageRoot } from "@/lib/installation/package-root";
import { launch, startProduct, type TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";

const PATIENCE = { timeout: 60_000, interval: 200 };
const ANY_PORTS = ["--web-addr=127.0.0.1:0", "--ingest-addr=127.0.0.1:0"];

let product: TestProduct;
beforeAll(async () => void (product = await startProduct({ settings: { adminKey: "" } })));
afterAll(() => product.stop());

function isAlive(pid: number): boolean {
  try {
    // A container may have nobody to reap an orphan, which then stays as a zombie.
    if (process.platform === "linux") {
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    }
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function failureOf(args: string[], environment?: Record<string, string>): Promise<string> {
  const { closed, output } = launch(
    ["serve", `--data-dir=${join(product.dataFolder, "other")}`, ...args],
    environment,
  );
  expect(await closed).toBe(1);
  expect(output.stderr.trimEnd().split("\n"), output.stderr).toHaveLength(1);
  return output.stderr;
}

async function storedCount(metric: string): Promise<string | undefined> {
  const response = await product.request(`/api/v1/query?query=count(${metric})`);
  return (await response.json()).data?.result[0]?.value[1];
}

test("the first start shows an admin key, which the database holds only as a hash", async () => {
  const [, key] = /Admin key +(\S+)/.exec(product.run.output.stdout)!;
  product.authorization = `Bearer 1:${key}`;
  expect(Object.keys(await product.pids())).toEqual([
    "web",
    "aggregation",
    "recommendation",
    "syslog",
    "store",
  ]);
  for (const file of ["metricfold.db", "metricfold.db-wal"]) {
    expect(readFileSync(join(product.dataFolder, file)).includes(key)).toBe(false);
  }
});

test.each(["aggregation", "recommendation", "syslog", "store"])(
  "a killed %s process is restarted",
  async (name) => {
    const before = (await product.pids())[name];
    process.kill(before, "SIGKILL");
    const report = async () =>
      (await product.status()).processes.find((each) => each.name === name);
    await expect.poll(report, PATIENCE).toMatchObject({ state: "running", restarts: 1 });
    expect((await report())?.pid).not.toBe(before);

    expect((await fetch(`${product.webUrl}/-/ready`)).status).toBe(200);
    expect((await product.write({ series: requestCounter(`after_${name}_total`) })).ok).toBe(true);
    await expect.poll(() => storedCount(`after_${name}_total`), PATIENCE).toBe("120");
    const metrics = await (await product.request("/metrics")).text();
    expect(metrics).toContain(`metricfold_process_restarts_total{process="${name}"} 1`);
  },
);

test("a rule that is written while the aggregation worker is down is in force when answered", async () => {
  process.kill((await product.pids()).aggregation, "SIGKILL");
  await product.setRules([{ metric: "unwanted_total", drop: true }]);
  await product.write({ series: requestCounter("unwanted_total") });
  await expect
    .poll(() => product.call("/api/rules/counts"), PATIENCE)
    .toMatchObject([{ received: 120, stored: 0 }]);
});

test("a bad setting, a taken port and a folder in use each get one line", async () => {
  expect(await failureOf(["--web-addr=9470"])).toMatch(/--web-addr is "9470"; use host:port/);
  expect(await failureOf(["--web-adr=x"])).toMatch(/Did you mean --web-addr/);
  expect(await failureOf(ANY_PORTS, { METRICFOLD_KAFKA_BROKERS: "kafka:9092" })).toMatch(
    /needs METRICFOLD_STORE_WRITE_URL/,
  );
  expect(await failureOf([...ANY_PORTS, `--data-dir=${product.dataFolder}`])).toMatch(
    /another Metricfold is using it/,
  );

  const squatter = createServer().listen(0, "127.0.0.1");
  await once(squatter, "listening");
  const taken = `127.0.0.1:${(squatter.address() as AddressInfo).port}`;
  expect(await failureOf([...ANY_PORTS, `--web-addr=${taken}`])).toMatch(/port is taken.*WEB_ADDR/);
  expect(await failureOf([...ANY_PORTS, `--ingest-addr=${taken}`])).toMatch(
    /port is taken.*INGEST_ADDR/,
  );
  squatter.close();
});

test("Ctrl-C leaves no process, and the next start has the same key, rules and samples", async () => {
  const pids = Object.values(await product.pids());
  process.kill(-product.run.child.pid!, "SIGINT");
  expect(await product.run.closed).toBe(0);
  expect(pids.filter(isAlive)).toEqual([]);

  await product.start();
  expect(product.run.output.stdout).not.toContain("Admin key");
  expect(await product.call("/aggregations/rules")).toEqual([
    { metric: "unwanted_total", drop: true },
  ]);
  expect(await storedCount("after_store_total")).toBe("120");
});

test("no process outlives a web process that is killed", async () => {
  const pids = Object.values(await product.pids());
  await product.halt("SIGKILL");
  await expect.poll(() => pids.filter(isAlive), PATIENCE).toEqual([]);
  await product.start();
  expect(await storedCount("after_store_total")).toBe("120");
});

test("the aggregation worker loads neither the database nor the web framework", () => {
  const bundle = readFileSync(join(packageRoot(), "dist", "workers", "aggregation.js"), "utf8");
  expect(bundle).toContain("startAggregation");
  expect(bundle).not.toMatch(/from "(@prisma|@libsql|next|react)/);
});

test("the alerts and the dashboard that we ship parse, and read only metrics that we have", async () => {
  const own = await startProduct();
  onTestFinished(() => own.stop());
  await own.write({ series: requestCounter("jobs_total") });
  const exposed = await (await own.request("/metrics")).text();
  for (const name of ["alerts.yml", "grafana-dashboard.json"]) {
    const body = readFileSync(join(packageRoot(), "deploy", name), "utf8");
    expect(
      await own.call(`/api/usage/import?name=${name}`, { method: "POST", body }),
    ).toMatchObject({ unparsed: [] });
    const metrics = body.match(/metricfold_\w+/g);
    expect(metrics.filter((metric) => !new RegExp(`^${metric}[{ ]`, "m").test(exposed))).toEqual(
      [],
    );
  }
});
