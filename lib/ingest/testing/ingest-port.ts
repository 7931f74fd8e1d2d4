import { onTestFinished } from "vitest";
import { ModelStore } from "@/lib/aggregation/testing/model-store";
import { planOf } from "@/lib/aggregation/testing/scenario";
import { Simulation } from "@/lib/aggregation/testing/simulation";
import { UserError } from "@/lib/errors/user-error";
import { recordingLogger } from "@/lib/journal/testing/scratch-folder";
import type { Rule } from "@/lib/rules/rule";
import { openIngestListener, type IngestOptions } from "../listener";

export const AUTHORIZATION = "Bearer 1:key";
export const NOW_MS = Date.UTC(2026, 0, 1);

interface Options extends Partial<IngestOptions> {
  rules?: Rule[];
  nowMs?: number;
}

/** The real listener and engine, on a clock that stands still, until the present test ends. */
export async function openIngestPort({ rules = [], nowMs = NOW_MS, ...options }: Options = {}) {
  const simulation = new Simulation({ startMs: nowMs, plan: planOf(rules) });
  const store = new ModelStore();
  const listener = await openIngestListener({
    listen: { host: "127.0.0.1", port: 0 },
    refuse: (authorization) =>
      authorization === AUTHORIZATION ? undefined : new UserError("no valid key", 401),
    async write(body) {
      const outcome = simulation.writeBody(body);
      for (const batch of simulation.takeBatches()) store.add(batch);
      return outcome;
    },
    maxBodyBytes: 1024 * 1024,
    onAnswered: () => undefined,
    clock: () => nowMs,
    logger: recordingLogger().logger,
    ...options,
  });
  onTestFinished(() => listener.close());
  const url = `http://127.0.0.1:${listener.port}`;

  return {
    url,
    store,
    metadata: () => simulation.aggregator.metadata.entries(),

    async post(path: string, body: string | Uint8Array, headers: Record<string, string> = {}) {
      const response = await fetch(url + path, {
        method: "POST",
        headers: { authorization: AUTHORIZATION, ...headers },
        body: typeof body === "string" ? body : new Uint8Array(body),
      });
      const bytes = Buffer.from(await response.arrayBuffer());
      return { status: response.status, headers: response.headers, bytes, text: String(bytes) };
    },

    /** Each stored series with its values, as in `m{pod="a"} 1 2`, sorted. */
    lines(): string[] {
      const lines = [...store.series.values()].map(({ labels: { __name__, ...rest }, samples }) => {
        const labels = Object.entries(rest).map(
          ([name, value]) => `${name}=${JSON.stringify(value)}`,
        );
        return [`${__name__}{${labels}}`, ...samples.map(({ value }) => value)].join(" ");
      });
      return lines.sort();
    },
  };
}
