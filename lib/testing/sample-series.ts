import type { Series } from "@/lib/remote-write/write-request";

/** A counter with 120 series: 40 pods times 3 codes. That is enough to be recommended a rule. */
export function requestCounter(metric: string, extraLabels: Record<string, string> = {}): Series[] {
  return Array.from({ length: 40 }, (_, pod) => `pod-${pod}`).flatMap((pod) =>
    ["200", "404", "500"].map((code) => ({
      labels: { __name__: metric, pod, code, ...extraLabels },
      samples: [{ timestampMs: Date.now(), value: 1 }],
    })),
  );
}
