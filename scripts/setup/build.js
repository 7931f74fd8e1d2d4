import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { provideDependencies } from "./dependencies.js";
import { ROOT, run, stepUnlessFresh } from "./steps.js";

const SHARED_SOURCES = ["lib", "prisma/schema", "package-lock.json", "tsconfig.json"];

/** Builds whatever is missing or older than its sources. */
export async function provideBuild() {
  await provideServer();
  await stepUnlessFresh(
    "Building the dashboard",
    { sources: [...SHARED_SOURCES, "app", "next.config.js", "postcss.config.js"], output: ".next" },
    () =>
      run(process.execPath, ["node_modules/next/dist/bin/next", "build"], {
        env: { NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" },
      }),
  );
}

export async function provideServer() {
  await provideDependencies();
  await stepUnlessFresh(
    "Bundling the server and the workers",
    { sources: [...SHARED_SOURCES, "workers", "scripts/setup/build.js"], output: "dist" },
    bundle,
  );
}

/** Each process gets a bundle of its own, and so loads only what it uses. */
async function bundle() {
  const { build, stop } = await import("esbuild");
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const workers = readdirSync(join(ROOT, "workers"))
    .filter((file) => /^[\w-]+\.ts$/.test(file))
    .map((file) => ({ in: `workers/${file}`, out: `workers/${file.replace(".ts", "")}` }));

  await build({
    absWorkingDir: ROOT,
    entryPoints: [{ in: "lib/cli/cli.ts", out: "cli" }, ...workers],
    outdir: "dist",
    bundle: true,
    splitting: true,
    external: Object.keys(dependencies),
    platform: "node",
    format: "esm",
    target: "node20",
    logLevel: "silent",
  });
  // Its helper would otherwise run for as long as the server that `npm start` becomes.
  await stop();
}
