/** `npm test`: sets up what the tests need, then runs the unit, integration and browser tests. */
import { spawnSync } from "node:child_process";
import { provideBuild } from "./setup/build.js";
import { provideChromium } from "./setup/chromium.js";
import { ROOT } from "./setup/steps.js";
import { provideSyslogPeers } from "./setup/syslog-peers.js";

await provideBuild();
await provideSyslogPeers();
const env = { ...process.env, TEST_CHROMIUM: await provideChromium() };

const statuses = [
  ["vitest", "run"],
  ["playwright", "test"],
].map((command) => spawnSync("npx", command, { cwd: ROOT, env, stdio: "inherit" }).status);
process.exit(statuses.every((status) => status === 0) ? 0 : 1);
