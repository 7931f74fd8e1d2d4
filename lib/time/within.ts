import { formatDuration } from "./duration";

/** Fails unless the promise settles in time. The work behind it goes on. */
export function within<Result>(limitMs: number, promise: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Error(`no answer came within ${formatDuration(limitMs)}`));
    }, limitMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
