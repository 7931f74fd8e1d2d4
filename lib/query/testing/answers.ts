interface Data {
  resultType: string;
  result: unknown;
}

type Point = [number, string];

/** Each value of an answer, by its series and time. */
export function pointsOf({ resultType, result }: Data): Map<string, number> {
  const series = (resultType === "scalar" ? [{ metric: {}, value: result }] : result) as Array<{
    metric: object;
    value?: Point;
    values?: Point[];
  }>;
  return new Map(
    series.flatMap(({ metric, value, values }) =>
      (values ?? (value ? [value] : [])).map(([time, text]): [string, number] => [
        `${JSON.stringify(Object.entries(metric).sort())} @ ${time}`,
        Number(text.replace("Inf", "Infinity")),
      ]),
    ),
  );
}

/** Infinite where only one side has the point. */
export function relativeError(actual: number | undefined, expected: number | undefined): number {
  if (Object.is(actual, expected) || actual === expected) return 0;
  const error = Math.abs(actual! - expected!) / Math.abs(expected!);
  return Number.isNaN(error) ? Infinity : error;
}
