import { closestWord } from "@/lib/text/closest-word";

/** Offsets into the pipeline's text. */
export interface Span {
  start: number;
  end: number;
}

/** A fault at a place in the text. Its message gives the cause and the way out. */
export class PlacedError extends Error {
  constructor(
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

export interface Finding {
  severity: "error" | "warning";
  span: Span;
  message: string;
}

/** A finding as users see it. Lines and columns count from 1. */
export interface Problem {
  severity: Finding["severity"];
  message: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** A text with more errors is not read further, as each suggestion takes time. */
export const MAX_PROBLEMS = 100;

export type Locator = (offset: number) => { line: number; column: number };

/** Reads the text once, however many places are asked for. */
export function locatorOf(text: string): Locator {
  const lineStarts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
    lineStarts.push(at + 1);
  }
  return (offset) => {
    let first = 0;
    let last = lineStarts.length - 1;
    while (first < last) {
      const middle = Math.ceil((first + last) / 2);
      if (lineStarts[middle] <= offset) first = middle;
      else last = middle - 1;
    }
    return { line: first + 1, column: offset - lineStarts[first] + 1 };
  };
}

export function problemsOf(text: string, findings: readonly Finding[]): Problem[] {
  const locate = locatorOf(text);
  return findings.map(({ severity, span, message }) => {
    const end = locate(span.end);
    return { severity, message, ...locate(span.start), endLine: end.line, endColumn: end.column };
  });
}

export function isError({ severity }: Pick<Finding, "severity">): boolean {
  return severity === "error";
}

export function describeProblem({ line, column, message }: Problem): string {
  return `line ${line}, column ${column}: ${message}`;
}

/** The way out of an unknown name: the one that was probably meant, or all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const closest = closestWord(word, known);
  if (closest) return `did you mean ${closest}?`;
  return known.length > 0 ? `use one of ${known.join(", ")}` : "remove it";
}
