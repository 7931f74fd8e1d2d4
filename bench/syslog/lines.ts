import { frameByLine } from "@/lib/syslog/format";

export const LINE_BYTES = 190;
const LINES_PER_CHUNK = 10_000;
const HOSTS = 200;
const APPS = ["checkout", "search", "gateway", "billing", "indexer"];
/** local0, with mostly informational lines, some warnings and a few errors. */
const PRIORITIES = [134, 134, 134, 134, 134, 134, 134, 132, 132, 131];
const START_MS = Date.UTC(2026, 0, 15);

/** No two lines are alike, and both relays are to hand each on byte for byte. */
export function makeChunks(lineCount: number): Buffer[] {
  return Array.from({ length: lineCount / LINES_PER_CHUNK }, (_, chunk) => {
    const lines = Array.from({ length: LINES_PER_CHUNK }, (_, at) =>
      lineOf(chunk * LINES_PER_CHUNK + at),
    );
    return Buffer.from(lines.join(""));
  });
}

function lineOf(index: number): string {
  // The last digit is never 0, which our exporter would trim.
  const time = new Date(START_MS + Math.floor(index / 9))
    .toISOString()
    .replace("Z", `00${1 + (index % 9)}Z`);
  const header = `<${PRIORITIES[index % PRIORITIES.length]}>1 ${time} web-${index % HOSTS}.example.net`;
  const process = `${APPS[index % APPS.length]} ${1000 + (index % 977)} REQUEST`;
  const data = `[trace@32473 id="${(index * 2654435761).toString(16)}"]`;
  const text = `request ${index} served in ${index % 331} ms for /api/cart?item=`;
  return frameByLine(`${header} ${process} ${data} ${text}`.padEnd(LINE_BYTES - 1, "x"));
}
