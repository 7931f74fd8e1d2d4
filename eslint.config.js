import nextPlugin from "@next/eslint-plugin-next";
import { defineConfig } from "eslint/config";
import importPlugin from "eslint-plugin-import";
import accessibility from "eslint-plugin-jsx-a11y";
import reactHooks from "eslint-plugin-react-hooks";
import typescript from "typescript-eslint";

const TESTS = ["**/*.test.{ts,tsx}", "**/testing/**", "e2e/**"];

/** Folders of lib that compute, and leave storing in the database to their callers. */
const ENGINES = [
  "aggregation",
  "cluster",
  "delivery",
  "ingest",
  "inventory",
  "journal",
  "kafka",
  "logs",
  "promql",
  "query",
  "remote-write",
  "series",
  "syslog",
];

const NO_CALLERS = {
  regex: "^(@|\\.\\.(/\\.\\.)*)/(app|workers|bench|scripts|e2e)/",
  message: "Imports go one way: app and workers use lib.",
};
const NO_FRAMEWORK = {
  regex: "^(next|react|react-dom)(/|$)",
  message: "Only app knows Next.js and React.",
};
const NO_DATABASE = {
  regex: "^(@prisma/|@libsql/|@/lib/db/)",
  message: "Engines know nothing of the database.",
};
const NO_TEST_SUPPORT = { regex: "/testing/", message: "Test support is for tests." };

function restrictImports(files, ...patterns) {
  return { files, ignores: TESTS, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  {
    ignores: [
      ".next",
      "dist",
      "data",
      "data-demo",
      "**/generated",
      "test-results",
      "playwright-report",
      "next-env.d.ts",
    ],
  },
  typescript.configs.strict,
  {
    plugins: { import: importPlugin },
    settings: {
      "import/extensions": [".ts", ".tsx"],
      "import/parsers": { "@typescript-eslint/parser": [".ts", ".tsx"] },
      "import/resolver": { typescript: true },
      "import/ignore": ["node_modules", "generated"],
    },
    rules: {
      curly: ["error", "multi-line"],
      eqeqeq: "error",
      "import/no-cycle": ["error", { ignoreExternal: true }],
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ["**/*.{ts,tsx}"],
    ignores: TESTS,
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  { files: TESTS, rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  {
    files: ["app/**/*.{ts,tsx}"],
    extends: [
      nextPlugin.configs.recommended,
      reactHooks.configs.flat.recommended,
      accessibility.flatConfigs.recommended,
    ],
    rules: {
      // This warns of what the React Compiler would skip, and we do not use it.
      "react-hooks/incompatible-library": "off",
      // A list that scrolls must take the focus, or no key can scroll it.
      "jsx-a11y/no-noninteractive-tabindex": ["error", { tags: ["ul"] }],
    },
  },
  restrictImports(["lib/**", "workers/**"], NO_CALLERS, NO_FRAMEWORK, NO_TEST_SUPPORT),
  restrictImports(
    ["workers/aggregation.ts", ...ENGINES.map((engine) => `lib/${engine}/**`)],
    NO_CALLERS,
    NO_FRAMEWORK,
    NO_TEST_SUPPORT,
    NO_DATABASE,
  ),
  restrictImports(["lib/serve/next-handler.ts"], NO_CALLERS),
  restrictImports(["app/**"], { ...NO_CALLERS, regex: "^@/workers/" }, NO_TEST_SUPPORT),
);
