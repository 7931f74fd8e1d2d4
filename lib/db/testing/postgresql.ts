import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { ulid } from "ulid";
import { findFreePort } from "@/lib/network/free-port";

const DEBIAN_FOLDER = "/usr/lib/postgresql";

export interface TestPostgresql {
  url: string;
  /** Stops it and keeps its data, until `start`. */
  halt(): Promise<void>;
  start(): Promise<void>;
  /** Ends it and deletes its data. */
  stop(): Promise<void>;
}

/** Starts a real PostgreSQL of its own, on loopback. */
export async function startPostgresql(): Promise<TestPostgresql> {
  const folder = await mkdtemp(join(tmpdir(), "metricfold-postgresql-"));
  const port = await findFreePort();
  const url = `postgresql://postgres@127.0.0.1:${port}/postgres`;
  // It refuses to run as root.
  const nobody = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (nobody) chownSync(folder, nobody.uid, nobody.gid);
  const options = { ...nobody, cwd: folder, stdio: "ignore" } as const;
  const setUp = ["-D", folder, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"];
  execFileSync(binaryOf("initdb"), setUp, options);

  let server: ChildProcess;
  async function start() {
    const flags = ["-D", folder, "-h", "127.0.0.1", "-p", `${port}`, "-k", "", "-F"];
    server = spawn(binaryOf("postgres"), flags, options);
    while (!(await runSql(url, "SELECT 1").catch(() => false))) {
      if (server.exitCode !== null) throw new Error("PostgreSQL did not start");
      await sleep(100);
    }
  }
  async function halt() {
    if (server.exitCode === null && server.kill("SIGINT")) await once(server, "exit");
  }

  await start();
  return { url, start, halt, stop: () => halt().then(() => rm(folder, { recursive: true })) };
}

/** Makes an empty database on that server, and gives its URL. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `test_${ulid().toLowerCase()}`;
  await runSql(serverUrl, `CREATE DATABASE ${name}`);
  return new URL(`/${name}`, serverUrl).href;
}

/** With a server in TEST_POSTGRESQL, tests get a new database on it in place of SQLite. */
export async function testDatabaseUrl(): Promise<string | undefined> {
  const serverUrl = process.env.TEST_POSTGRESQL;
  return serverUrl ? createDatabase(serverUrl) : undefined;
}

/** Every row of every table, as one text. */
export async function dumpDatabase(url: string): Promise<string> {
  const { rows } = await runSql(url, "SELECT database_to_xml(true, false, '') AS everything");
  return rows[0].everything;
}

async function runSql(url: string, sql: string): Promise<pg.QueryResult> {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(sql).finally(() => client.end());
}

/** Debian keeps the server's programs off the PATH. */
function binaryOf(name: string): string {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER) : [];
  const paths = versions.map((version) => join(DEBIAN_FOLDER, version, "bin", name));
  return paths.findLast((path) => existsSync(path)) ?? name;
}
