import { exportNamesOf, type Component } from "./component";
import { COMPONENTS } from "./components/catalog";
import { pathsIn, type Block, type Path, type Statement } from "./syntax/ast";
import { MAX_PROBLEMS, PlacedError, suggest, type Finding, type Span } from "./syntax/problem";

const MAX_COMPONENTS = 500;

/** A component as the text declares it. */
export interface Declaration {
  id: string;
  block: Block;
  component: Component;
  uses: Reference[];
}

export interface Reference {
  id: string;
  exportName: string;
  /** Those that follow the export's name. */
  fields: string[];
}

export type Declarations = ReadonlyMap<string, Declaration>;

/** The pipeline's components, each after those whose exports it uses. */
export function readGraph(statements: Statement[], findings: Finding[]): Declarations {
  const refuse = (span: Span, message: string): void =>
    void findings.push({ severity: "error", span, message });

  const declared = new Map<string, Declaration>();
  for (const statement of statements) {
    if (findings.length >= MAX_PROBLEMS) return new Map();
    const declaration = declare(statement, declared);
    if (typeof declaration === "string") refuse(statement, declaration);
    else declared.set(declaration.id, declaration);
  }

  const ordered = new Map<string, Declaration>();
  function visit(declaration: Declaration, trail: string[]): void {
    const { id, block } = declaration;
    if (ordered.has(id)) return;
    if (trail.includes(id)) {
      const circle = [...trail.slice(trail.indexOf(id)), id].join(" → ");
      return refuse(block, `these use each other in a circle: ${circle}; remove one reference`);
    }
    declaration.uses = pathsIn(block.body).flatMap((path) => findReference(path, declared) ?? []);
    for (const usedId of new Set(declaration.uses.map((used) => used.id))) {
      visit(declared.get(usedId) as Declaration, [...trail, id]);
    }
    ordered.set(id, declaration);
  }
  for (const declaration of declared.values()) visit(declaration, []);
  return ordered;
}

/** Gives the fault as a string. */
function declare(statement: Statement, declared: Declarations): Declaration | string {
  const { name } = statement;
  if (statement.kind === "attribute") return `${name} is outside any component; move it into one`;
  const component = COMPONENTS.get(name);
  if (!component) return `there is no component ${name}; ${suggest(name, [...COMPONENTS.keys()])}`;

  const { label } = statement;
  if (label === undefined) return `${name} needs a label; write ${name} "default" { … }`;
  if (!/^[a-zA-Z_]\w*$/.test(label)) {
    return `the label "${label}" cannot be referred to; use letters, digits and underscores`;
  }
  const id = `${name}.${label}`;
  if (declared.has(id)) return `${id} is declared twice; give one another label`;
  if (declared.size >= MAX_COMPONENTS) {
    return `a pipeline holds ${MAX_COMPONENTS} components at most`;
  }
  return { id, block: statement, component, uses: [] };
}

/** A component's name has two parts or three, and then comes its label. */
function findReference({ names }: Path, declared: Declarations): Reference | undefined {
  for (const length of [3, 4]) {
    const id = names.slice(0, length).join(".");
    if (names.length < length || !declared.has(id)) continue;
    return { id, exportName: names[length] ?? "", fields: names.slice(length + 1) };
  }
  return undefined;
}

export function referenceOf(path: Path, declared: Declarations): Reference {
  const reference = findReference(path, declared);
  const exportsOf = ({ id, component }: Declaration): string[] =>
    exportNamesOf(component).map((name) => `${id}.${name}`);
  const target = reference && declared.get(reference.id);
  if (target && exportNamesOf(target.component).includes(reference.exportName)) return reference;

  const written = path.names.join(".");
  const known = target ? exportsOf(target) : [...declared.values()].flatMap(exportsOf);
  let wayOut = known.length > 0 || target ? suggest(written, known) : "declare that component";
  if (path.names.length === 1) wayOut = `if it is text, write "${written}"`;
  throw new PlacedError(path, `nothing exports ${written}; ${wayOut}`);
}
