import { Transform, type TransformCallback } from "node:stream";

export interface Annotations {
  warnings: string[];
  infos: string[];
}

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\[]{}');
const MAX_KEY_LENGTH = 16;

/**
 * Adds to the `warnings` and `infos` of a JSON answer while it streams. It follows only the nesting,
 * so that an answer of any size passes in constant memory.
 */
export class Annotator extends Transform {
  private readonly pending = new Map<string, string[]>();
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  /** The latest string of the outermost object: inside a value, that is the value's key. */
  private key = "";
  private listHasItems = false;

  constructor(annotations: Annotations) {
    super();
    for (const key of ["warnings", "infos"] as const) {
      if (annotations[key].length > 0) this.pending.set(key, annotations[key]);
    }
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    let sent = 0;
    for (let position = 0; position < chunk.length; position++) {
      const addition = this.isInString
        ? this.readInString(chunk[position])
        : this.readStructure(chunk[position]);
      if (!addition) continue;
      this.push(Buffer.concat([chunk.subarray(sent, position), Buffer.from(addition)]));
      sent = position;
    }
    done(null, chunk.subarray(sent));
  }

  private readInString(byte: number): undefined {
    if (this.isEscaped) this.isEscaped = false;
    else if (byte === BACKSLASH) this.isEscaped = true;
    else if (byte === QUOTE) this.isInString = false;
    else if (this.depth === 1 && this.key.length < MAX_KEY_LENGTH) {
      this.key += String.fromCharCode(byte);
    }
  }

  /** What to write before this byte, if anything. */
  private readStructure(byte: number): string | undefined {
    if (byte === QUOTE) {
      this.isInString = true;
      this.listHasItems = this.depth > 1;
      if (this.depth === 1) this.key = "";
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      this.depth++;
    } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      this.depth--;
      if (this.depth === 1 && byte === CLOSE_ARRAY) return this.extendList();
      if (this.depth === 0) return this.addLists();
    }
    return undefined;
  }

  private extendList(): string | undefined {
    const items = this.pending.get(this.key);
    this.pending.delete(this.key);
    return items && (this.listHasItems ? "," : "") + JSON.stringify(items).slice(1, -1);
  }

  private addLists(): string {
    return [...this.pending].map(([key, items]) => `,"${key}":${JSON.stringify(items)}`).join("");
  }
}
