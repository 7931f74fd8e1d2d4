import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { installDebianPackages } from "./debian.js";
import { step } from "./steps.js";

const DEBIAN_FOLDER = "/usr/lib/postgresql";

/** Installs PostgreSQL's server programs, unless they are there. */
export async function providePostgresql() {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER) : [];
  const binaries = [
    ...versions.map((version) => `${DEBIAN_FOLDER}/${version}/bin/initdb`),
    "initdb",
  ];
  if (binaries.some((binary) => spawnSync(binary, ["--version"]).status === 0)) return;
  await step("Installing PostgreSQL", () => installDebianPackages(["postgresql"]));
}
