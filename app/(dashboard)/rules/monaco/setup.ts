import { editor } from "monaco-editor/editor";
import "monaco-editor/features/register.all";
import { jsonDefaults } from "monaco-editor/languages/features/json/register";
import { z } from "zod";
import type { Theme } from "@/app/_ui/theme";
import { RuleSchema } from "@/lib/rules/rule-schema";

export const RULES_FILE_SUFFIX = ".rules.json";

self.MonacoEnvironment = {
  getWorker: (_id, label) =>
    label === "json"
      ? new Worker(new URL("./json.worker.ts", import.meta.url), { type: "module" })
      : new Worker(new URL("./editor.worker.ts", import.meta.url), { type: "module" }),
};

jsonDefaults.setDiagnosticsOptions({
  validate: true,
  enableSchemaRequest: false,
  schemaValidation: "error",
  // The server takes both.
  comments: "ignore",
  trailingCommas: "ignore",
  schemas: [
    {
      uri: "metricfold:rules",
      fileMatch: [`*${RULES_FILE_SUFFIX}`],
      schema: z.toJSONSchema(z.array(RuleSchema), { target: "draft-7" }),
    },
  ],
});

/** Gives Monaco the page's colours, which it takes only as six or eight hexadecimal digits. */
export function followTheme(theme: Theme): void {
  const style = getComputedStyle(document.documentElement);
  const color = (token: string): string =>
    style.getPropertyValue(`--${token}`).replace(/^#(\w)(\w)(\w)$/, "#$1$1$2$2$3$3");

  editor.defineTheme("metricfold", {
    base: theme === "dark" ? "vs-dark" : "vs",
    inherit: true,
    rules: [
      { token: "string.key.json", foreground: color("ink") },
      { token: "string.value.json", foreground: color("info") },
    ],
    colors: {
      "editor.background": color("surface"),
      "editor.foreground": color("muted"),
      ...Object.fromEntries(
        [1, 2, 3].map((depth) => [`editorBracketHighlight.foreground${depth}`, color("muted")]),
      ),
      "editorLineNumber.foreground": color("muted"),
      "diffEditor.insertedLineBackground": `${color("accent")}14`,
      "diffEditor.insertedTextBackground": `${color("accent")}14`,
      "diffEditor.removedLineBackground": `${color("danger")}14`,
      "diffEditor.removedTextBackground": `${color("danger")}1f`,
      "diffEditor.diagonalFill": color("line"),
      "editorLineNumber.activeForeground": color("ink"),
      "scrollbar.shadow": color("line"),
      "scrollbarSlider.background": color("line-strong"),
      "diffEditor.border": color("line"),
    },
  });
  editor.setTheme("metricfold");
}
