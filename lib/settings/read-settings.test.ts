import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_TUNING } from "@/lib/aggregation/options";
import { packageRoot } from "@/lib/installation/package-root";
import { storeClientOptionsOf, tuningOf } from "./derived-options";
import { readSettings } from "./read-settings";
import { SETTING_NAMES, variableOf } from "./table";

const STORE = { storeWriteUrl: "https://store.test/push", storeQueryUrl: "https://store.test" };

test("the defaults listen on loopback only, and are the engine's own", () => {
  const settings = readSettings({}, {});
  expect(settings.webAddr).toEqual({ host: "127.0.0.1", port: 9470 });
  expect(settings.ingestAddr).toEqual({ host: "127.0.0.1", port: 9471 });
  expect(tuningOf(settings)).toEqual(DEFAULT_TUNING);
});

test("a flag wins over its variable, and an empty variable is unset", () => {
  const environment = {
    METRICFOLD_TENANT: "b",
    METRICFOLD_MAX_BODY_BYTES: "2MiB",
    DATABASE_URL: "",
  };
  expect(readSettings({ tenant: "a" }, environment)).toMatchObject({
    tenant: "a",
    maxBodyBytes: 2 * 1024 * 1024,
    databaseUrl: undefined,
  });
});

test("the store's credentials and headers reach its client", () => {
  const flags = {
    ...STORE,
    storeUsername: "u",
    storePassword: "p",
    storeHeaders: "X-Scope-OrgID=a, B=c=d",
  };
  expect(storeClientOptionsOf(readSettings(flags, {}))).toMatchObject({
    basicAuth: { username: "u", password: "p" },
    headers: { "X-Scope-OrgID": "a", B: "c=d" },
  });
});

test("the demo never uses the data folder itself", () => {
  expect(readSettings({ demo: "true" }, {}).dataDir).toBe(resolve("data-demo"));
  expect(readSettings({ demo: "true" }, { METRICFOLD_DATA_DIR: "/srv/mf" }).dataDir).toBe(
    "/srv/mf/demo",
  );
});

test.each([
  [{ syncWrites: "maybe" }, {}, '--sync-writes is "maybe"; use true or false'],
  [
    {},
    { METRICFOLD_WEB_ADDR: "localhost:70000" },
    'METRICFOLD_WEB_ADDR is "localhost:70000"; use host:port',
  ],
  [{}, { DATABASE_URL: "mysql://u:secret@db/x" }, "DATABASE_URL is not valid; use postgresql://"],
  [
    { ...STORE, kafkaBrokers: "kafka:9092" },
    { DATABASE_URL: "file:x" },
    "to name a PostgreSQL database",
  ],
  [{ kafkaBrokers: "kafka" }, {}, "use host:port pairs"],
  [{ storeWriteUrl: STORE.storeWriteUrl }, {}, "needs METRICFOLD_STORE_QUERY_URL"],
  [{ ...STORE, storeCaFile: "/no/such/file" }, {}, "a file that this user can read"],
  [{ ...STORE, demo: "true" }, {}, "(--demo) cannot go with METRICFOLD_STORE_WRITE_URL"],
])("%j with %j is refused", (flags, environment, message) => {
  expect(() => readSettings(flags, environment)).toThrow(message);
});

test("the manual lists every setting", () => {
  const manual = readFileSync(join(packageRoot(), "docs", "configuration.md"), "utf8");
  expect(SETTING_NAMES.map(variableOf).filter((name) => !manual.includes(`\`${name}\``))).toEqual(
    [],
  );
});
