import { decode, isComplete } from "./decode";
import type { Scope } from "./evaluate";
import { CONSTANTS, type Environment } from "./functions";
import { readGraph, referenceOf, type Declarations } from "./graph";
import { parsePipeline } from "./syntax/parse";
import { isError, MAX_PROBLEMS, PlacedError, problemsOf } from "./syntax/problem";
import type { Finding, Problem } from "./syntax/problem";
import { Pending, type Value } from "./values";

const MAX_PIPELINE_BYTES = 1024 * 1024;

export interface Checked {
  /** Undefined if there is an error. */
  declarations: Declarations | undefined;
  problems: Problem[];
}

type ExportReader = (id: string, name: string) => Value | undefined;

export function scopeOf(
  declarations: Declarations,
  environment: Environment,
  readExport: ExportReader,
): Scope {
  return {
    environment,
    resolve(path) {
      if (path.names[0] === "constants") return [CONSTANTS, path.names.slice(1)];
      const { id, exportName, fields } = referenceOf(path, declarations);
      const value = readExport(id, exportName);
      if (value === undefined) throw new Pending(`${id}.${exportName}`);
      return [value, fields];
    },
  };
}

/**
 * Finds all that can be known to be wrong without running anything. An argument that depends on
 * polled content is checked when that arrives.
 */
export function checkPipeline(text: string, environment: Environment): Checked {
  const findings: Finding[] = [];
  let declarations: Declarations | undefined;
  try {
    if (Buffer.byteLength(text) > MAX_PIPELINE_BYTES) {
      throw new PlacedError({ start: 0, end: 0 }, "the pipeline is over 1 MiB; shorten it");
    }
    if (text.trim() === "") {
      throw new PlacedError({ start: 0, end: 0 }, "this is empty; to run nothing, write a comment");
    }
    declarations = readGraph(parsePipeline(text), findings);
    checkArguments(declarations, environment, findings);
  } catch (error) {
    if (!(error instanceof PlacedError)) throw error;
    findings.push({ severity: "error", span: error.span, message: error.message });
  }

  findings.sort((a, b) => Number(isError(b)) - Number(isError(a)) || a.span.start - b.span.start);
  const problems = problemsOf(text, findings.slice(0, MAX_PROBLEMS));
  return { declarations: findings.some(isError) ? undefined : declarations, problems };
}

function checkArguments(
  declarations: Declarations,
  environment: Environment,
  findings: Finding[],
): void {
  const derivedValues = new Map<string, Value>();
  const scope = scopeOf(declarations, environment, (id, name) => {
    const { inlet, published } = declarations.get(id)?.component ?? {};
    if (name === inlet?.name) return inlet.kind.wrap({ receive: () => undefined });
    return name === published ? undefined : derivedValues.get(id);
  });
  const references = [...declarations.values()].flatMap(({ uses }) => uses);

  let errors = 0;
  for (const { id, block, component } of declarations.values()) {
    if (errors >= MAX_PROBLEMS) return;
    const decoded = decode(block, component.shape, scope);
    findings.push(...decoded.findings);
    errors += decoded.findings.filter(isError).length;
    if (!isComplete(decoded)) continue;
    const { args } = decoded;
    if (component.derived) derivedValues.set(id, component.derived.of(args, { id, directory: "" }));

    const used = references.filter((reference) => reference.id === id);
    const advice = component.advise?.(args, new Set(used.map(({ exportName }) => exportName)));
    if (advice) findings.push({ severity: "warning", span: block, message: advice });
  }
}
