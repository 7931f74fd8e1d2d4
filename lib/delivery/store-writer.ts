import { messageOf } from "@/lib/errors/user-error";
import type { HttpClient, HttpResponse } from "@/lib/http-client/http-client";
import { WRITE_HEADERS } from "@/lib/remote-write/wire";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";

export type StoreReply =
  | { kind: "accepted" }
  /** Something in the body is at fault, and sending it again would not help. */
  | { kind: "rejected"; message: string }
  | { kind: "unavailable"; message: string; retryAfterMs: number };

export type StoreWriter = (body: Uint8Array) => Promise<StoreReply>;

const TIMEOUT_MS = MINUTE_MS;
const MESSAGE_BYTES = 500;
const REJECTING_STATUSES = [400, 409, 413, 422];
/** Prometheus 2 answers 500 to some bad samples, which would then be retried for ever. */
const REJECTING_TEXTS =
  /too old sample|out of order|out of bounds|duplicate sample|invalid sample|histograms are disabled|histogram (has|spans)/i;

export function createStoreWriter(client: HttpClient, writeUrl: string): StoreWriter {
  const url = new URL(writeUrl);
  return async (body) => {
    try {
      const request = {
        method: "POST",
        headers: WRITE_HEADERS,
        body,
        timeoutMs: TIMEOUT_MS,
      } as const;
      return await readReply(await client.request(url, request));
    } catch (error) {
      const message = `${url.origin} cannot be reached (${messageOf(error)})`;
      return { kind: "unavailable", message, retryAfterMs: 0 };
    }
  };
}

async function readReply({ statusCode, headers, body }: HttpResponse): Promise<StoreReply> {
  if (statusCode >= 200 && statusCode < 300) {
    await body.dump();
    return { kind: "accepted" };
  }

  let text = "";
  for await (const chunk of body) {
    text += String(chunk);
    if (text.length >= MESSAGE_BYTES) break;
  }
  const message = `it answers ${statusCode}: ${text.slice(0, MESSAGE_BYTES).trim()}`;
  const isRejection =
    REJECTING_STATUSES.includes(statusCode) || (statusCode === 500 && REJECTING_TEXTS.test(text));
  if (isRejection) return { kind: "rejected", message };

  // A wrong URL or key is retried too: someone can mend that, and the samples should be there then.
  const retryAfterMs = Math.min(Number(headers["retry-after"]) * SECOND_MS || 0, MINUTE_MS);
  return { kind: "unavailable", message, retryAfterMs };
}
