import { providePrometheus } from "@/lib/store/provide-prometheus";

/** Fetches Prometheus once, so that no test spends its time on that. */
export default async function setup(): Promise<void> {
  if (!process.env.TEST_PROMETHEUS) await providePrometheus(console.log);
}
