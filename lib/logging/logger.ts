import { destination, pino, stdTimeFunctions, type Logger } from "pino";

const STANDARD_ERROR = 2;

/** JSON lines on standard error, written at once so that an exit loses none. */
export function createLogger(processName: string, level: string): Logger {
  return pino(
    {
      level,
      base: { process: processName },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    destination({ dest: STANDARD_ERROR, sync: true }),
  );
}
