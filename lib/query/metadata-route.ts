import { z } from "zod";
import { messageOf } from "@/lib/errors/user-error";
import type { Exchange } from "./exchange";
import type { QueryApiOptions } from "./options";
import { invalid } from "./parameters";

const Entry = z.object({
  type: z.string(),
  help: z.string().default(""),
  unit: z.string().default(""),
});
type Entry = z.infer<typeof Entry>;
const Metadata = z.object({ data: z.record(z.string(), z.array(Entry)).nullish() });

/** Prometheus keeps no metadata from remote write, so what senders told us is merged in. */
export async function listMetadata(exchange: Exchange, options: QueryApiOptions): Promise<void> {
  const { parameters, store, forwarded } = exchange;
  const limit = limitOf(parameters, "limit");
  const limitPerMetric = limitOf(parameters, "limit_per_metric") || Infinity;
  const metric = parameters.get("metric");

  const [stored, received] = await Promise.allSettled([
    store.json({ ...forwarded, method: "GET" }, Metadata),
    options.metadata(),
  ]);
  const ours = received.status === "fulfilled" ? received.value : [];
  if (stored.status === "rejected" && ours.length === 0) throw stored.reason;

  const byFamily = new Map(
    Object.entries(stored.status === "fulfilled" ? (stored.value.data ?? {}) : {}),
  );
  for (const { family, type, help, unit } of ours) {
    if (metric && family !== metric) continue;
    const others = (byFamily.get(family) ?? []).filter(
      (entry: Entry) => entry.type !== type || entry.help !== help || entry.unit !== unit,
    );
    byFamily.set(family, [{ type, help, unit }, ...others]);
  }

  const families = [...byFamily].slice(0, limit);
  const warnings = [stored, received].flatMap((source) =>
    source.status === "rejected"
      ? `Metricfold: some metadata is missing: ${messageOf(source.reason)}`
      : [],
  );
  exchange.answer({
    status: "success",
    data: Object.fromEntries(
      families.map(([family, all]) => [family, all.slice(0, limitPerMetric)]),
    ),
    ...(warnings.length > 0 && { warnings }),
  });
}

function limitOf(parameters: URLSearchParams, name: string): number {
  const text = parameters.get(name) || "-1";
  if (!/^-?\d+$/.test(text)) throw invalid(name, "use a whole number");
  return Number(text) < 0 ? Infinity : Number(text);
}
