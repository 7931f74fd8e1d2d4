import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CreatedKey, KeyRequest } from "@/lib/auth/key";
import { testDatabaseUrl } from "@/lib/db/testing/postgresql";
import { packageRoot } from "@/lib/installation/package-root";
import { encodeWrite, WRITE_HEADERS, type WriteRequest } from "@/lib/remote-write/write-request";
import type { Status } from "@/lib/serve/status";
import type { SettingTexts } from "@/lib/settings/read-settings";
import { variableOf, type SettingName } from "@/lib/settings/table";

export const TEST_TENANT = "1";
export const TEST_KEY = "test-admin-key";

export interface ProductOptions {
  /** By their names in the settings table. An empty text unsets one. */
  settings?: SettingTexts;
  /** Another store than the bundled one. What `startPrometheus` returns fits. */
  store?: { url: string; writeUrl: string };
  /** An installed copy to run in place of this one. */
  bin?: string;
  /** Further environment variables, such as NODE_OPTIONS. */
  environment?: Record<string, string>;
}

export interface Launch {
  child: ChildProcess;
  /** Resolves with the exit status, once the process and all that share its output have ended. */
  closed: Promise<number | null>;
  output: { stdout: string; stderr: string };
}

/** Runs the built bin in a process group of its own, unaffected by this machine's settings. */
export function launch(
  args: string[],
  environment: Record<string, string> = {},
  bin = join(packageRoot(), "bin", "metricfold.js"),
): Launch {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.startsWith("METRICFOLD_") && name !== "DATABASE_URL",
  );
  const child = spawn(process.execPath, [bin, ...args], {
    env: { ...Object.fromEntries(inherited), ...environment } as NodeJS.ProcessEnv,
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));

  const kill = (): void => void child.kill("SIGKILL");
  process.on("exit", kill);
  const closed = once(child, "close").then(([status]) => {
    process.off("exit", kill);
    return status as number | null;
  });
  return { child, closed, output };
}

/** Starts what `npm run build` has built, on free ports and with a temporary data folder. */
export async function startProduct(options: ProductOptions = {}): Promise<TestProduct> {
  const settings = { databaseUrl: (await testDatabaseUrl()) ?? "", ...options.settings };
  const product = new TestProduct(await mkdtemp(join(tmpdir(), "metricfold-test-")), {
    ...options,
    settings,
  });
  try {
    await product.start();
  } catch (error) {
    await product.stop();
    throw error;
  }
  return product;
}

export class TestProduct {
  authorization = `Bearer ${TEST_TENANT}:${TEST_KEY}`;
  webUrl = "http://127.0.0.1:0";
  ingestUrl = "http://127.0.0.1:0";
  signInUrl = "";
  /** The latest run of the web process. */
  run!: Launch;

  constructor(
    readonly dataFolder: string,
    readonly options: ProductOptions,
  ) {}

  get writeUrl(): string {
    return `${this.ingestUrl}/api/v1/write`;
  }

  /** After `halt`, starts it again on the same ports and data. */
  async start(): Promise<void> {
    const { store, settings, environment, bin } = this.options;
    const texts: SettingTexts = {
      webAddr: new URL(this.webUrl).host,
      ingestAddr: new URL(this.ingestUrl).host,
      syslogAddr: "127.0.0.1:0",
      dataDir: this.dataFolder,
      adminKey: TEST_KEY,
      ...(store && { storeWriteUrl: store.writeUrl, storeQueryUrl: store.url }),
      ...settings,
    };
    const variables = Object.entries(texts).map(([name, text]) => [
      variableOf(name as SettingName),
      text,
    ]);
    this.run = launch(["serve"], { ...Object.fromEntries(variables), ...environment }, bin);

    const { child, closed, output } = this.run;
    await new Promise<void>((resolve, reject) => {
      child.stdout?.on("data", () => /^ {2}Data /m.test(output.stdout) && resolve());
      void closed.then(() => reject(new Error(`Metricfold did not start: ${output.stderr}`)));
    });
    this.signInUrl = /Sign in +(\S+)/.exec(output.stdout)![1];
    this.webUrl = new URL(this.signInUrl).origin;
    this.ingestUrl = new URL(/Write to +(\S+)/.exec(output.stdout)![1]).origin;
  }

  /** Signals the web process, waits for it and its workers to end, and keeps the data. */
  halt(signal: NodeJS.Signals = "SIGTERM"): Promise<number | null> {
    this.run.child.kill(signal);
    return this.run.closed;
  }

  /** Ends it and deletes its data. */
  async stop(): Promise<void> {
    await this.halt();
    await rm(this.dataFolder, { recursive: true, force: true, maxRetries: 10 });
  }

  /** A request to the web port with the admin key. `json` is sent as the body. */
  request(
    path: string,
    { json, ...init }: RequestInit & { json?: unknown } = {},
  ): Promise<Response> {
    return fetch(this.webUrl + path, {
      ...(json !== undefined && { method: "POST", body: JSON.stringify(json) }),
      ...init,
      headers: { authorization: this.authorization, ...init.headers },
    });
  }

  /** Like `request`, but fails unless the answer is a success, and returns its JSON. */
  async call<Answer>(path: string, init?: RequestInit & { json?: unknown }): Promise<Answer> {
    const response = await this.request(path, init);
    const text = await response.text();
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${text}`);
    return (text ? JSON.parse(text) : undefined) as Answer;
  }

  /** A remote write with the admin key. */
  write(request: WriteRequest): Promise<Response> {
    return fetch(this.writeUrl, {
      method: "POST",
      headers: { ...WRITE_HEADERS, authorization: this.authorization },
      body: new Uint8Array(encodeWrite(request)),
    });
  }

  /** Replaces the default segment's rules, whatever they are. */
  setRules(rules: unknown[]): Promise<void> {
    return this.call("/aggregations/rules", { json: rules, headers: { "if-match": "*" } });
  }

  /** Returns its secret. */
  async createKey(json: KeyRequest): Promise<string> {
    return (await this.call<CreatedKey>("/api/keys", { json })).key;
  }

  /** Runs the CLI against it with the admin key. Its output is a pipe. */
  async cli(args: string[], environment: Record<string, string> = {}) {
    const { closed, output } = launch(args, {
      METRICFOLD_URL: this.webUrl,
      METRICFOLD_KEY: TEST_KEY,
      ...environment,
    });
    return { status: await closed, ...output };
  }

  status(): Promise<Status> {
    return this.call("/api/status");
  }

  /** By name: web, aggregation, recommendation, syslog and store. One that is down is absent. */
  async pids(): Promise<Record<string, number>> {
    const { processes } = await this.status();
    return Object.fromEntries(processes.flatMap(({ name, pid }) => (pid ? [[name, pid]] : [])));
  }
}
