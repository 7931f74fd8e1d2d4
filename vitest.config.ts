import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const INTEGRATION_TESTS = "**/*.integration.test.ts";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    globalSetup: "lib/testing/global-setup.ts",
    // The slowest tests mostly wait for windows to close, so even two cores can run three files.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["{app,lib}/**/*.test.ts"],
          exclude: [INTEGRATION_TESTS, "**/*.cluster.test.ts"],
          testTimeout: 30_000,
        },
      },
      {
        extends: true,
        test: {
          name: "integration",
          include: [`{app,lib,workers}/${INTEGRATION_TESTS}`],
          testTimeout: 180_000,
          hookTimeout: 180_000,
        },
      },
    ],
  },
});
