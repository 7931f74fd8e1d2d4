/** `npm run test:cluster`: nodes on a real Kafka and PostgreSQL, then the control API on PostgreSQL. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startPostgresql } from "@/lib/db/testing/postgresql";
import { provideBuild } from "./setup/build.js";
import { provideKafka } from "./setup/kafka.js";
import { providePostgresql } from "./setup/postgresql.js";
import { ROOT } from "./setup/steps.js";

/** The tests of the control API, and of all else that keeps something in the database. */
const DATABASE_TESTS = [
  "app/",
  "lib/auth/",
  "lib/db/",
  "lib/history/",
  "lib/recommendations/recommendations.integration",
  "lib/recommendations/scheduler",
  "lib/rules/rulebook",
  "lib/usage/",
];

async function passes(args: string[], env: Record<string, string>): Promise<boolean> {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, stdio: "inherit" } as const;
  const [status] = await once(spawn("npx", ["vitest", "run", ...args], options), "exit");
  return status === 0;
}

await provideBuild();
await providePostgresql();
const jars = process.env.TEST_KAFKA_BROKERS ? "" : await provideKafka();

const results = [await passes(["--config", "vitest.cluster.config.ts"], { TEST_KAFKA_JARS: jars })];
const postgresql = await startPostgresql();
results.push(await passes(DATABASE_TESTS, { TEST_POSTGRESQL: postgresql.url }));
await postgresql.stop();
process.exitCode = results.every(Boolean) ? 0 : 1;
