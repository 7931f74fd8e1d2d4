import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { onTestFinished } from "vitest";

/** Deleted when the present test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "metricfold-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Flips the bits of one byte. A negative offset counts from the end. */
export function damage(path: string, offset: number): void {
  const bytes = readFileSync(path);
  bytes[offset < 0 ? bytes.length + offset : offset] ^= 0xff;
  writeFileSync(path, bytes);
}

export function recordingLogger() {
  const messages: string[] = [];
  const logger = pino({}, { write: (line) => void messages.push(JSON.parse(line).msg) });
  return { logger, messages };
}
