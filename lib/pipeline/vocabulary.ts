import { exportNamesOf } from "./component";
import { COMPONENTS } from "./components/catalog";
import type { Shape } from "./schema";

/** What an editor can offer inside a block. */
export interface BlockWords {
  arguments: Array<{ name: string; isRequired: boolean }>;
  blocks: Record<string, BlockWords>;
}

/** By the component's name. */
export type Vocabulary = Record<string, BlockWords & { exports: string[] }>;

export function describeVocabulary(): Vocabulary {
  const entries = [...COMPONENTS].map(([name, component]) => [
    name,
    { ...wordsOf(component.shape), exports: exportNamesOf(component) },
  ]);
  return Object.fromEntries(entries);
}

function wordsOf({ fields }: Shape): BlockWords {
  const words: BlockWords = { arguments: [], blocks: {} };
  for (const [name, field] of Object.entries(fields)) {
    if (field.kind === "block") words.blocks[name] = wordsOf(field.shape);
    else words.arguments.push({ name, isRequired: field.isRequired });
  }
  return words;
}
