const MAX_CELL_LENGTH = 60;

export type Cell = string | number;

/** Numbers are set to the right. The first column is never cut, as people copy names from it. */
export function table(header: string[], rows: Cell[][]): string {
  if (rows.length === 0) return "";
  const spell = (cell: Cell, column: number): string =>
    typeof cell === "number"
      ? cell.toLocaleString("en-US")
      : printable(column === 0 ? cell : shorten(cell));
  const lines = [header, ...rows.map((row) => row.map(spell))];
  const widths = header.map((_, column) =>
    lines.reduce((width, line) => Math.max(width, line[column].length), 0),
  );
  const pad = (text: string, column: number): string =>
    typeof rows[0][column] === "number"
      ? text.padStart(widths[column])
      : text.padEnd(widths[column]);
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}

export function shorten(text: string): string {
  return text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH - 1)}…` : text;
}

/** A dashboard's title must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}
