export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const UNITS: ReadonlyArray<readonly [suffix: string, ms: number]> = [
  ["y", 365 * DAY_MS],
  ["w", 7 * DAY_MS],
  ["d", DAY_MS],
  ["h", HOUR_MS],
  ["m", MINUTE_MS],
  ["s", SECOND_MS],
  ["ms", 1],
];

const DURATION = new RegExp(`^${UNITS.map(([suffix]) => `(?:(\\d+)${suffix})?`).join("")}$`);

/** Reads a Prometheus duration such as `90s` or `1h30m`; undefined if the text is not one. */
export function parseDurationMs(text: string): number | undefined {
  const match = text === "" ? null : DURATION.exec(text);
  if (!match) return undefined;
  const totalMs = UNITS.reduce((sum, [, ms], index) => sum + Number(match[index + 1] ?? 0) * ms, 0);
  return Number.isSafeInteger(totalMs) ? totalMs : undefined;
}

/** Spells whole milliseconds as a Prometheus duration, in days and smaller units. */
export function formatDuration(durationMs: number): string {
  let restMs = durationMs;
  let text = "";
  for (const [suffix, ms] of UNITS) {
    if (ms > DAY_MS || restMs < ms) continue;
    text += `${Math.floor(restMs / ms)}${suffix}`;
    restMs %= ms;
  }
  return text || "0s";
}
