export type Row = [what: string, ours: string, against: string, result: string, target: string];

export function printTable(rows: Row[]): void {
  for (const [what, ...figures] of rows) {
    console.log(what.padEnd(46) + figures.map((figure) => figure.padStart(12)).join(""));
  }
}
