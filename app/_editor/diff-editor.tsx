import { editor, Uri } from "monaco-editor/editor";
import { useEffect, useEffectEvent, useId, useRef, type ReactNode } from "react";
import { useTheme } from "@/app/_ui/theme";
import { EDITOR_OPTIONS, followTheme } from "./setup";

const OPTIONS: editor.IStandaloneDiffEditorConstructionOptions = {
  ...EDITOR_OPTIONS,
  renderOverviewRuler: false,
  renderGutterMenu: false,
  renderMarginRevertIcon: false,
  renderSideBySideInlineBreakpoint: 700,
  quickSuggestions: { strings: true, other: true },
};

interface DiffEditorProps {
  language: string;
  /** A language's tools may go by it. */
  fileSuffix: string;
  originalLabel: string;
  modifiedLabel: string;
  original: string;
  modified: string;
  onEdit(text: string): void;
}

/** Two texts side by side. The right one can be edited. */
export function DiffEditor(props: DiffEditorProps): ReactNode {
  const { language, fileSuffix, originalLabel, modifiedLabel, original, modified, onEdit } = props;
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
      editor.createModel("", language, Uri.file(`${id}-${side}${fileSuffix}`));
    const pair = { original: createModel("original"), modified: createModel("modified") };
    pair.modified.updateOptions({ tabSize: 2 });
    pair.modified.onDidChangeContent(({ isFlush }) => {
      if (isFlush) return;
      const text = pair.modified.getValue();
      echoes.current.add(text);
      reportEdit(text);
    });

    const diff = editor.createDiffEditor(container.current, OPTIONS);
    pin(diff.getOriginalEditor(), { ariaLabel: originalLabel, wordWrapOverride2: "inherit" });
    pin(diff.getModifiedEditor(), { ariaLabel: modifiedLabel });
    const stopComparing = compare(diff, pair);
    models.current = pair;
    void document.fonts.ready.then(() => editor.remeasureFonts());
    return () => {
      stopComparing();
      for (const part of [diff, pair.original, pair.modified]) part.dispose();
    };
  }, [id, language, fileSuffix, originalLabel, modifiedLabel]);

  useEffect(() => models.current?.original.setValue(original), [original]);

  useEffect(() => {
    const model = models.current?.modified;
    if (model?.getValue() === modified) echoes.current.clear();
    else if (!echoes.current.has(modified)) model?.setValue(modified);
  }, [modified]);

  return <div ref={container} className="size-full" />;
}

/**
 * Monaco applies a finished diff even if a side has lost lines since it was asked for, and throws
 * on those that are gone. Only disposing of its view model cancels a diff, so that is done then.
 */
function compare(diff: editor.IDiffEditor, pair: editor.IDiffEditorModel): () => void {
  let viewModel = diff.createViewModel(pair);
  diff.setModel(viewModel);

  function startOver(): void {
    if (pair.modified.isDisposed()) return;
    viewModel.dispose();
    viewModel = diff.createViewModel(pair);
    diff.setModel(viewModel);
  }
  for (const side of [pair.original, pair.modified]) {
    let lineCount = side.getLineCount();
    side.onDidChangeContent(() => {
      if (side.getLineCount() < lineCount) queueMicrotask(startOver);
      lineCount = side.getLineCount();
    });
  }

  return () => {
    diff.setModel(null);
    viewModel.dispose();
  };
}

/** As its layout changes, the diff editor wipes a side's label, and stops wrapping the left one. */
function pin(side: editor.ICodeEditor, options: editor.IEditorOptions): void {
  side.updateOptions(options);
  side.onDidChangeConfiguration(() => queueMicrotask(() => side.updateOptions(options)));
}
