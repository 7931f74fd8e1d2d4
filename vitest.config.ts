import { defineConfig } from "vitest/config";

const INTEGRATION_TESTS = "**/*.integration.test.ts";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    globalSetup: "lib/testing/global-setup.ts",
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
