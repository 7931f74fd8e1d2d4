import type { TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";

/** Writes each metric's 120 series every second, each growing by 1 a second, until it is stopped. */
export function sendSteadily(product: TestProduct, metrics: string[]): { stop(): Promise<void> } {
  let second = Math.floor(Date.now() / 1000);
  let isStopped = false;

  async function send(): Promise<void> {
    while (!isStopped) {
      const samples = [{ timestampMs: second * 1000, value: second }];
      const series = metrics.flatMap((metric) => requestCounter(metric));
      await product.write({ series: series.map(({ labels }) => ({ labels, samples })) });
      second++;
      await new Promise((resolve) => setTimeout(resolve, second * 1000 - Date.now()));
    }
  }

  const sending = send();
  return {
    stop() {
      isStopped = true;
      return sending;
    },
  };
}
