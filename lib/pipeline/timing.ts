import { setTimeout as sleep } from "node:timers/promises";

/** Resolves early, and never rejects, if the signal fires. */
export function pause(durationMs: number, signal: AbortSignal): Promise<void> {
  return sleep(Math.max(0, durationMs), undefined, { signal }).catch(() => {});
}

/** Undefined if there is nothing to wait for. */
export function untilAll(waits: Array<Promise<void> | undefined>): Promise<void> | undefined {
  return waits.some(Boolean) ? Promise.all(waits).then(() => {}) : undefined;
}

/** Runs work with a signal that fires at the time limit, if that is not 0, or when `outer` does. */
export async function withTimeout<Result>(
  timeoutMs: number,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const givenUp = new Promise<never>((_resolve, reject) => {
    controller.signal.addEventListener("abort", () => reject(controller.signal.reason));
  });
  const stop = (): void => controller.abort(new Error("it was stopped"));
  const timeOut = (): void => controller.abort(new Error(`no answer within ${timeoutMs} ms`));
  const timer = timeoutMs > 0 ? setTimeout(timeOut, timeoutMs) : undefined;
  if (outer.aborted) stop();
  outer.addEventListener("abort", stop);
  try {
    return await Promise.race([givenUp, work(controller.signal)]);
  } finally {
    clearTimeout(timer);
    outer.removeEventListener("abort", stop);
  }
}

/** Runs work at once and then at each interval, timed from start to start, until the signal. */
export async function repeat(
  intervalMs: number,
  signal: AbortSignal,
  work: () => Promise<void>,
): Promise<void> {
  while (!signal.aborted) {
    const startMs = performance.now();
    await work();
    await pause(startMs + intervalMs - performance.now(), signal);
  }
}

/** Lets some wait until another says that something has changed. */
export class Bell {
  private rung: Promise<void> | undefined;
  private resolve: (() => void) | undefined;

  wait(): Promise<void> {
    return (this.rung ??= new Promise((resolve) => (this.resolve = resolve)));
  }

  ring(): void {
    this.resolve?.();
    this.rung = undefined;
    this.resolve = undefined;
  }
}
