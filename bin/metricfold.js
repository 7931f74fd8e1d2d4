#!/usr/bin/env node
import { existsSync } from "node:fs";

const cli = new URL("../dist/cli.js", import.meta.url);
if (!existsSync(cli)) {
  console.error("metricfold: this copy is not built; run `npm run build` in its folder");
  process.exit(1);
}

// React and Next.js read these as they load.
process.env.NODE_ENV = "production";
process.env.NEXT_TELEMETRY_DISABLED = "1";

const { runCli } = await import(cli.href);
await runCli(process.argv.slice(2));
