import type { RetryArgs } from "./exporter-block";

/** The waits between attempts. It ends where the next wait would pass `max_elapsed_time`. */
export function* waitsOf(
  retry: RetryArgs,
  elapsedMs: () => number,
  random = Math.random,
): Generator<number, undefined> {
  let intervalMs = Math.min(retry.initial_interval, retry.max_interval);
  while (retry.enabled) {
    const waitMs = intervalMs * (1 + retry.randomization_factor * (2 * random() - 1));
    if (retry.max_elapsed_time > 0 && elapsedMs() + waitMs > retry.max_elapsed_time) return;
    yield waitMs;
    intervalMs = Math.min(intervalMs * retry.multiplier, retry.max_interval);
  }
}
