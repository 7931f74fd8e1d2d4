import { z } from "zod";
import { SECOND_MS } from "@/lib/time/duration";

/** One series of a range query's answer. */
export interface Line {
  /** Such as `up{job="api"}`. */
  name: string;
  /** A value that no chart can show, NaN or infinite, is null. */
  points: Array<[atMs: number, value: number | null]>;
}

const Matrix = z.array(
  z.object({
    metric: z.record(z.string(), z.string()),
    // A native histogram has no `values`.
    values: z.array(z.tuple([z.number(), z.string()])).default([]),
  }),
);

export function linesOf(matrix: unknown): Line[] {
  return Matrix.parse(matrix).map(({ metric, values }) => ({
    name: nameOf(metric),
    points: values.map(([seconds, text]) => [
      Math.round(seconds * SECOND_MS),
      Number.isFinite(Number(text)) ? Number(text) : null,
    ]),
  }));
}

function nameOf({ __name__ = "", ...labels }: Record<string, string>): string {
  const pairs = Object.keys(labels)
    .sort()
    .map((name) => `${name}=${JSON.stringify(labels[name])}`);
  return __name__ && pairs.length === 0 ? __name__ : `${__name__}{${pairs.join(", ")}}`;
}
