import { printable, table, type Cell } from "@/lib/text/table";

/** The exit status of a command that ran well and found something: a difference, a broken query. */
export const EXIT_FINDINGS = 2;

export type Columns<Item> = Record<string, (item: Item) => Cell>;

export interface OutputFlags {
  json?: boolean;
  table?: boolean;
}

/** Standard output carries the result alone: text on a terminal, and JSON in a pipe. */
export class Output {
  constructor(private readonly flags: OutputFlags) {}

  /** A table with these columns, or the items as JSON. */
  list<Item>(items: readonly Item[], columns: Columns<Item>, whenEmpty: string): void {
    this.result(items, () => {
      const rows = items.map((item) => Object.values(columns).map((cell) => cell(item)));
      return (table(Object.keys(columns), rows) || whenEmpty).split("\n");
    });
  }

  result(content: unknown, describe: () => string[]): void {
    const isJson = this.flags.json || (!this.flags.table && !process.stdout.isTTY);
    this.print(isJson, content, describe);
  }

  /** For what people read in a CI log: text even in a pipe, unless --json is given. */
  report(content: unknown, describe: () => string[]): void {
    this.print(this.flags.json === true, content, describe);
  }

  /** Says what was done, on standard error. */
  note(text: string): void {
    console.error(printable(text));
  }

  private print(isJson: boolean, content: unknown, describe: () => string[]): void {
    console.log(isJson ? JSON.stringify(content, null, 2) : describe().map(printable).join("\n"));
  }
}

/** To the minute, in UTC. */
export function formatTime(time: string | number): string {
  return `${new Date(time).toISOString().slice(0, -8).replace("T", " ")}Z`;
}
