import { evaluate, type Scope } from "./evaluate";
import type { Field, Review, Shape } from "./schema";
import type { Attribute, Block, Statement } from "./syntax/ast";
import { isError, MAX_PROBLEMS, PlacedError, suggest } from "./syntax/problem";
import type { Finding, Span } from "./syntax/problem";
import { Pending, ValueError, type Value } from "./values";

export interface Decoded {
  /** Whole only if there is no error and nothing is awaited. */
  args: unknown;
  /** The values as written, to tell whether anything has changed. */
  given: Value;
  findings: Finding[];
  /** An export that the block needs, and that has no value yet. */
  awaited: string | undefined;
}

type Args = Record<string, unknown>;
type FieldOf<Kind> = Extract<Field, { kind: Kind }>;

/** Evaluates a component's block and reads it by its shape, noting every fault on the way. */
export function decode(block: Block, shape: Shape, scope: Scope): Decoded {
  const decoder = new Decoder(scope);
  let args: unknown;
  try {
    args = decoder.readBlock(block, shape, block.name);
  } catch (error) {
    if (!(error instanceof TooManyErrors)) throw error;
  }
  const { given, findings, awaited } = decoder;
  return { args, given, findings, awaited };
}

class TooManyErrors extends Error {}

class Decoder {
  readonly findings: Finding[] = [];
  readonly given: Value[] = [];
  awaited: string | undefined;
  /** Fields that got no value, for a fault or for want of an export. */
  private gaps = 0;
  private errors = 0;

  constructor(private readonly scope: Scope) {}

  readBlock(block: Block, shape: Shape, path: string): Args {
    const gapsBefore = this.gaps;
    const known = Object.keys(shape.fields);
    const unknown = block.body.filter(({ name }) => !known.includes(name));
    for (const { name, kind, ...span } of unknown) {
      const what = kind === "block" ? "block" : "argument";
      this.refuse(span, `${block.name} has no ${what} ${name}; ${suggest(name, known)}`);
    }

    const args: Args = {};
    for (const [name, field] of Object.entries(shape.fields)) {
      const statements = block.body.filter((statement) => statement.name === name);
      if (!this.areWellPlaced(statements, field)) continue;
      const place = `${path}.${name}`;
      args[name] =
        field.kind === "attribute"
          ? this.readAttribute(statements[0] as Attribute | undefined, field, place)
          : this.readBlocks(statements as Block[], field, { ...block, name, body: [] }, place);

      const isRequired = field.kind === "attribute" ? field.isRequired : field.count === "required";
      // With an unknown name in the block, it is more likely misspelt than missing.
      if (isRequired && statements.length === 0 && unknown.length === 0) {
        const example = field.kind === "attribute" ? `${name} = …` : `${name} { … }`;
        this.refuse(block, `${block.name} needs ${name}; add ${example}`);
      }
    }
    if (this.gaps === gapsBefore) (shape as Shape<Args>).check?.(args, this.reviewOf(block));
    return args;
  }

  private areWellPlaced(statements: Statement[], field: Field): boolean {
    const gapsBefore = this.gaps;
    for (const [index, statement] of statements.entries()) {
      const { name } = statement;
      if (statement.kind !== field.kind) {
        const right =
          field.kind === "block"
            ? `a block; write ${name} { … }`
            : `an argument; write ${name} = …`;
        this.refuse(statement, `${name} is ${right}`);
      } else if (statement.kind === "block" && statement.label !== undefined) {
        this.refuse(statement, `${name} takes no label; remove it`);
      } else if (index > 0 && !(field.kind === "block" && field.count === "many")) {
        this.refuse(statement, `${name} is given twice; remove one`);
      }
    }
    return this.gaps === gapsBefore;
  }

  private readBlocks(found: Block[], field: FieldOf<"block">, empty: Block, path: string): unknown {
    const present = found.length === 0 && field.count === "defaulted" ? [empty] : found;
    this.given.push(path, present.length);
    const all = present.map((each, index) =>
      this.readBlock(each, field.shape, `${path}[${index}]`),
    );
    return field.count === "many" ? all : all[0];
  }

  private readAttribute(
    attribute: Attribute | undefined,
    field: FieldOf<"attribute">,
    path: string,
  ): unknown {
    if (!attribute) return field.fallback;
    try {
      const value = evaluate(attribute.value, this.scope);
      this.given.push(path, value);
      return value === null && !field.isRequired ? field.fallback : field.type(value);
    } catch (error) {
      this.note(error, attribute);
      return undefined;
    }
  }

  private note(error: unknown, { name, value }: Attribute): void {
    if (error instanceof Pending) {
      this.awaited ??= error.message;
      this.gaps++;
    } else if (error instanceof PlacedError) {
      this.refuse(error.span, error.message);
    } else if (error instanceof ValueError) {
      const item = value.kind === "list" ? value.items[error.item ?? -1] : undefined;
      this.refuse(item ?? value, `${name} ${error.message}`);
    } else {
      throw error;
    }
  }

  private refuse({ start, end }: Span, message: string): void {
    this.gaps++;
    this.findings.push({ severity: "error", span: { start, end }, message });
    if (++this.errors >= MAX_PROBLEMS) throw new TooManyErrors();
  }

  private reviewOf(block: Block): Review<Args> {
    const find = (name: string | undefined): Statement | undefined =>
      block.body.find((statement) => statement.name === name);
    return {
      isSet: (name) => find(name) !== undefined,
      refuse: (name, message) => this.refuse(find(name) ?? block, message),
      warn: (name, message) =>
        void this.findings.push({ severity: "warning", span: find(name) ?? block, message }),
      atMostOne: (...names) => {
        const [one, other] = block.body.filter(({ name }) => names.includes(name));
        if (other) this.refuse(other, `${other.name} cannot go with ${one.name}; remove one`);
      },
    };
  }
}

export function isComplete({ findings, awaited }: Decoded): boolean {
  return awaited === undefined && !findings.some(isError);
}
