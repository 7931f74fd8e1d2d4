import type { BaseOptions } from "@platformatic/kafka";
import { messageOf } from "@/lib/errors/user-error";
import { readTextFile } from "@/lib/text/read-text-file";
import { SECOND_MS } from "@/lib/time/duration";
import { within } from "@/lib/time/within";
import type { KafkaSettings } from "./settings";

/** A sender may wait this long for the batch ahead, and again for its own, before it is told to retry. */
export const REQUEST_TIMEOUT_MS = 10 * SECOND_MS;

export function clientOptionsOf({ brokers, tls, sasl }: KafkaSettings): BaseOptions {
  const read = (path: string | undefined): string | undefined =>
    path === undefined ? undefined : readTextFile(path);
  return {
    clientId: "metricfold",
    bootstrapBrokers: brokers,
    // Callers try again themselves, on a new client.
    retries: 0,
    timeout: REQUEST_TIMEOUT_MS,
    ...(sasl && { sasl }),
    ...(tls && {
      tls: { ca: read(tls.caFile), cert: read(tls.certFile), key: read(tls.keyFile) },
      tlsServerName: true,
    }),
  };
}

interface Client {
  close(): Promise<void>;
}

/**
 * A Kafka client that is replaced after any failure. The library's own go on with a stale
 * coordinator or leader, and a new one is the sure way to be rid of those.
 */
export class Renewable<Kind extends Client> {
  private client: Kind | undefined;

  constructor(private readonly create: () => Kind) {}

  async use<Result>(work: (client: Kind) => Promise<Result>): Promise<Result> {
    const client = (this.client ??= this.create());
    try {
      return await within(REQUEST_TIMEOUT_MS, work(client));
    } catch (error) {
      if (this.client === client) this.close();
      throw error;
    }
  }

  close(): void {
    this.client?.close().catch(() => undefined);
    this.client = undefined;
  }
}

/** The library wraps an error in several others, and only the innermost says what happened. */
export function describeKafkaError(error: unknown): string {
  const inner =
    error instanceof AggregateError
      ? error.errors.find(Boolean)
      : (error as Error | undefined)?.cause;
  return inner ? describeKafkaError(inner) : messageOf(error);
}

/** Whether the broker answered with this error, such as `OFFSET_OUT_OF_RANGE`. */
export function isKafkaError(error: unknown, id: string): boolean {
  if (error instanceof AggregateError) return error.errors.some((inner) => isKafkaError(inner, id));
  return error instanceof Error && "apiId" in error && error.apiId === id;
}
