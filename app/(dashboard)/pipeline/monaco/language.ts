import { languages } from "monaco-editor/editor";
import type { BlockWords, Vocabulary } from "@/lib/pipeline/vocabulary";

export const LANGUAGE = "alloy";

const STRINGS_AND_COMMENTS = /"(?:[^"\\\n]|\\.)*"|`[^`]*`|\/\/.*|\/\*[^]*?\*\//g;

languages.register({ id: LANGUAGE });

languages.setLanguageConfiguration(LANGUAGE, {
  comments: { lineComment: "//", blockComment: ["/*", "*/"] },
  brackets: [
    ["{", "}"],
    ["[", "]"],
    ["(", ")"],
  ],
  autoClosingPairs: ["{}", "[]", "()", '""', "``"].map(([open, close]) => ({
    open,
    close,
    notIn: ["string"],
  })),
  wordPattern: /[\w.]+/g,
});

languages.setMonarchTokensProvider(LANGUAGE, {
  tokenizer: {
    root: [
      [/\/\/.*/, "comment"],
      [/\/\*/, "comment", "@comment"],
      [/"(?:[^"\\]|\\.)*"?/, "string"],
      [/`/, "string", "@raw"],
      [/(?:true|false|null|\d+(?:\.\d+)?)\b/, "constant"],
      [/[\w.]+(?=\s*(?:"[^"]*"\s*)?\{)/, "block"],
      [/[\w.]+/, "name"],
    ],
    comment: [
      [/\*\//, "comment", "@pop"],
      [/./, "comment"],
    ],
    raw: [
      [/`/, "string", "@pop"],
      [/[^`]+/, "string"],
    ],
  },
});

type Offer = Omit<languages.CompletionItem, "range">;

/** Offers components at the top, a block's own words inside it, and exports after an equals sign. */
export function offerCompletions(vocabulary: Vocabulary): () => void {
  const provider = languages.registerCompletionItemProvider(LANGUAGE, {
    provideCompletionItems(model, position) {
      const text = model.getValue();
      const { lineNumber } = position;
      const { startColumn, endColumn } = model.getWordUntilPosition(position);
      const range = {
        startLineNumber: lineNumber,
        endLineNumber: lineNumber,
        startColumn,
        endColumn,
      };
      const offers = offersAt(vocabulary, text, model.getOffsetAt(position));
      return { suggestions: offers.map((offer) => ({ ...offer, range })) };
    },
  });
  return () => provider.dispose();
}

function offersAt(vocabulary: Vocabulary, text: string, offset: number): Offer[] {
  const before = text.slice(0, offset).replace(STRINGS_AND_COMMENTS, " ");
  if (/[=[,(]\s*[\w.]*$/.test(before)) return exportsIn(vocabulary, text);

  const [component, ...inner] = openBlocks(before);
  if (component === undefined) {
    return Object.keys(vocabulary).map((name) => blockOffer(name, ' "${1:default}"'));
  }
  const words = inner.reduce<BlockWords | undefined>(
    (outer, name) => outer?.blocks[name],
    vocabulary[component],
  );
  return [
    ...(words?.arguments ?? []).map(({ name, isRequired }) => ({
      label: name,
      kind: languages.CompletionItemKind.Property,
      detail: isRequired ? "required" : undefined,
      insertText: `${name} = `,
    })),
    ...Object.keys(words?.blocks ?? {}).map((name) => blockOffer(name)),
  ];
}

/** Outermost first. An object's braces have no name. */
function openBlocks(code: string): string[] {
  const open: string[] = [];
  for (const [token, name = ""] of code.matchAll(/(?:(?<![\w.])([\w.]+)\s*)?\{|\}/g)) {
    if (token === "}") open.pop();
    else open.push(name);
  }
  return open;
}

function blockOffer(name: string, label = ""): Offer {
  return {
    label: name,
    kind: languages.CompletionItemKind.Module,
    insertText: `${name}${label} {\n\t$0\n}`,
    insertTextRules: languages.CompletionItemInsertTextRule.InsertAsSnippet,
  };
}

function exportsIn(vocabulary: Vocabulary, text: string): Offer[] {
  return [...text.matchAll(/^[ \t]*([\w.]+) +"(\w+)"\s*\{/gm)].flatMap(([, name, label]) =>
    (vocabulary[name]?.exports ?? []).map((exported) => ({
      label: `${name}.${label}.${exported}`,
      kind: languages.CompletionItemKind.Reference,
      insertText: `${name}.${label}.${exported}`,
    })),
  );
}
