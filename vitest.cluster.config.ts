import { defineConfig } from "vitest/config";

/** These tests need Kafka and PostgreSQL; `npm run test:cluster` provides both. */
export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    globalSetup: "lib/testing/global-setup.ts",
    include: ["lib/**/*.cluster.test.ts"],
    // Each file runs several whole products, and Kafka beside them.
    fileParallelism: false,
    testTimeout: 420_000,
    hookTimeout: 240_000,
  },
});
