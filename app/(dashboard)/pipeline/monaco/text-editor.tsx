import { editor, KeyCode, KeyMod, MarkerSeverity } from "monaco-editor/editor";
import { useEffect, useEffectEvent, useRef, type ReactNode } from "react";
import { useVocabulary } from "@/app/_client/pipeline";
import { DiffEditor } from "@/app/_editor/diff-editor";
import { EDITOR_OPTIONS, followTheme } from "@/app/_editor/setup";
import { useTheme } from "@/app/_ui/theme";
import type { Problem } from "@/lib/pipeline/syntax/problem";
import { LANGUAGE, offerCompletions } from "./language";

/** A new object each time that the editor is to go there. */
export interface Place {
  line: number;
  column: number;
}

interface TextEditorProps {
  text: string;
  /** What someone else has saved meanwhile, to be shown beside it. */
  theirs: string | undefined;
  isReadOnly: boolean;
  problems: readonly Problem[];
  place: Place | undefined;
  onEdit(text: string): void;
  onSave(): void;
}

export default function TextEditor(props: TextEditorProps): ReactNode {
  const { data: vocabulary } = useVocabulary();
  useEffect(() => vocabulary && offerCompletions(vocabulary), [vocabulary]);

  if (props.theirs === undefined) return <SingleEditor {...props} />;
  return (
    <DiffEditor
      language={LANGUAGE}
      fileSuffix=".alloy"
      originalLabel="The saved pipeline"
      modifiedLabel="Your pipeline"
      original={props.theirs}
      modified={props.text}
      onEdit={props.onEdit}
    />
  );
}

function SingleEditor({
  text,
  isReadOnly,
  problems,
  place,
  onEdit,
  onSave,
}: TextEditorProps): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const code = useRef<editor.IStandaloneCodeEditor>(undefined);
  /** Edits that are on their way back as `text`, and must not undo what was typed since. */
  const echoes = useRef(new Set<string>());
  const reportEdit = useEffectEvent(onEdit);
  const save = useEffectEvent(onSave);
  const theme = useTheme();

  useEffect(() => followTheme(theme), [theme]);

  useEffect(() => {
    if (!container.current) return;
    const created = editor.create(container.current, {
      ...EDITOR_OPTIONS,
      language: LANGUAGE,
      ariaLabel: "The pipeline",
      tabSize: 2,
      wordBasedSuggestions: "off",
      occurrencesHighlight: "off",
    });
    created.onDidChangeModelContent(({ isFlush }) => {
      if (isFlush) return;
      echoes.current.add(created.getValue());
      reportEdit(created.getValue());
    });
    created.addCommand(KeyMod.CtrlCmd | KeyCode.KeyS, () => save());
    code.current = created;
    void document.fonts.ready.then(() => editor.remeasureFonts());
    return () => created.dispose();
  }, []);

  useEffect(() => {
    const current = code.current;
    if (!current || current.getValue() === text) return echoes.current.clear();
    if (echoes.current.has(text)) return;
    const view = current.saveViewState();
    current.setValue(text);
    current.restoreViewState(view);
  }, [text]);

  useEffect(() => code.current?.updateOptions({ readOnly: isReadOnly }), [isReadOnly]);

  useEffect(() => {
    const model = code.current?.getModel();
    if (model) editor.setModelMarkers(model, LANGUAGE, problems.map(markerOf));
  }, [problems]);

  useEffect(() => {
    if (!place) return;
    code.current?.setPosition({ lineNumber: place.line, column: place.column });
    code.current?.revealLineNearTop(place.line);
    code.current?.focus();
  }, [place]);

  return <div ref={container} className="size-full" />;
}

function markerOf({
  severity,
  message,
  line,
  column,
  endLine,
  endColumn,
}: Problem): editor.IMarkerData {
  return {
    severity: severity === "error" ? MarkerSeverity.Error : MarkerSeverity.Warning,
    message,
    startLineNumber: line,
    startColumn: column,
    endLineNumber: endLine,
    endColumn,
  };
}
