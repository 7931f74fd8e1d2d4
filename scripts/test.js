/** Sets up what the tests need, then runs them. */
import { spawnSync } from "node:child_process";
import { provideDependencies } from "./setup/dependencies.js";
import { ROOT } from "./setup/steps.js";

await provideDependencies();
const { status } = spawnSync("npx", ["vitest", "run"], { cwd: ROOT, stdio: "inherit" });
process.exit(status ?? 1);
