import { editor } from "monaco-editor/editor";
import "monaco-editor/features/register.all";
import type { Theme } from "@/app/_ui/theme";

self.MonacoEnvironment = {
  getWorker: (_id, label) =>
    label === "json"
      ? new Worker(new URL("./json.worker.ts", import.meta.url), { type: "module" })
      : new Worker(new URL("./editor.worker.ts", import.meta.url), { type: "module" }),
};

/** How every editor looks. */
export const EDITOR_OPTIONS = {
  automaticLayout: true,
  renderValidationDecorations: "on",
  overviewRulerLanes: 0,
  lineDecorationsWidth: 20,
  renderLineHighlight: "none",
  minimap: { enabled: false },
  stickyScroll: { enabled: false },
  guides: { indentation: false },
  wordWrap: "on",
  wrappingIndent: "indent",
  lineNumbersMinChars: 3,
  scrollBeyondLastLine: false,
  scrollbar: { alwaysConsumeMouseWheel: false, verticalScrollbarSize: 8, useShadows: false },
  fixedOverflowWidgets: true,
  padding: { top: 10, bottom: 10 },
  fontFamily: '"JetBrains Mono Variable", ui-monospace, monospace',
  fontSize: 12,
  lineHeight: 20,
} as const satisfies editor.IEditorOptions;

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
      { token: "block.alloy", foreground: color("ink"), fontStyle: "bold" },
      { token: "name.alloy", foreground: color("ink") },
      { token: "string.alloy", foreground: color("info") },
      { token: "constant.alloy", foreground: color("accent") },
      { token: "comment.alloy", foreground: color("muted"), fontStyle: "italic" },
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
      "editorLineNumber.dimmedForeground": color("muted"),
      "editorLineNumber.activeForeground": color("ink"),
      "scrollbar.shadow": color("line"),
      "scrollbarSlider.background": color("line-strong"),
      "diffEditor.border": color("line"),
    },
  });
  editor.setTheme("metricfold");
}
