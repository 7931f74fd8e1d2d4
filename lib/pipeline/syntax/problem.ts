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

export function placeOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

export function problemOf(text: string, { severity, span, message }: Finding): Problem {
  const end = placeOf(text, span.end);
  const start = placeOf(text, span.start);
  return { severity, message, ...start, endLine: end.line, endColumn: end.column };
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
