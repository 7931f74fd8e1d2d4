import { editor, Uri } from "monaco-editor/editor";
import { useEffect, useEffectEvent, useId, useRef, type ReactNode } from "react";
import { useTheme } from "@/app/_ui/theme";
import { followTheme, RULES_FILE_SUFFIX } from "./setup";

const OPTIONS: editor.IStandaloneDiffEditorConstructionOptions = {
  automaticLayout: true,
  originalAriaLabel: "Current rules",
  modifiedAriaLabel: "Rules to save",
  renderValidationDecorations: "on",
  renderOverviewRuler: false,
  overviewRulerLanes: 0,
  lineDecorationsWidth: 20,
  renderLineHighlight: "none",
  renderSideBySideInlineBreakpoint: 700,
  minimap: { enabled: false },
  stickyScroll: { enabled: false },
  guides: { indentation: false },
  wordWrap: "on",
  wrappingIndent: "indent",
  lineNumbersMinChars: 3,
  scrollBeyondLastLine: false,
  scrollbar: { alwaysConsumeMouseWheel: false, verticalScrollbarSize: 8, useShadows: false },
  padding: { top: 10, bottom: 10 },
  fontFamily: '"JetBrains Mono Variable", ui-monospace, monospace',
  fontSize: 12,
  lineHeight: 20,
};

interface DiffEditorProps {
  original: string;
  modified: string;
  onEdit(text: string): void;
}

/** Two rule sets side by side. The right one can be edited. */
export default function DiffEditor({ original, modified, onEdit }: DiffEditorProps): ReactNode {
  const id = useId();
  const container = useRef<HTMLDivElement>(null);
  const models = useRef<editor.IDiffEditorModel>(undefined);
  /** Edits that are on their way back as `modified`, and must not undo what was typed since. */
  const echoes = useRef(new Set<string>());
  const reportEdit = useEffectEvent(onEdit);
  const theme = useTheme();

  useEffect(() => followTheme(theme), [theme]);

  useEffect(() => {
    if (!container.current) return;
    const createModel = (side: string): editor.ITextModel =>
      editor.createModel("", "json", Uri.file(`${id}-${side}${RULES_FILE_SUFFIX}`));
    const pair = { original: createModel("original"), modified: createModel("modified") };
    pair.modified.updateOptions({ tabSize: 2 });
    pair.modified.onDidChangeContent(({ isFlush }) => {
      if (isFlush) return;
      const text = pair.modified.getValue();
      echoes.current.add(text);
      reportEdit(text);
    });

    const diff = editor.createDiffEditor(container.current, OPTIONS);
    const viewModel = diff.createViewModel(pair);
    diff.setModel(viewModel);
    models.current = pair;
    void document.fonts.ready.then(() => editor.remeasureFonts());
    return () => {
      diff.setModel(null);
      for (const part of [viewModel, diff, pair.original, pair.modified]) part.dispose();
    };
  }, [id]);

  useEffect(() => models.current?.original.setValue(original), [original]);

  useEffect(() => {
    const model = models.current?.modified;
    if (model?.getValue() === modified) echoes.current.clear();
    else if (!echoes.current.has(modified)) model?.setValue(modified);
  }, [modified]);

  return <div ref={container} className="size-full" />;
}
