import type { Readable } from "node:stream";

const EXCERPT_BYTES = 300;

/** The whole body. Stops reading, and throws, once it is over the limit. */
export async function readBody(body: Readable, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) {
      throw new Error(`the answer is over ${maxBytes.toLocaleString("en-US")} bytes`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The start of a body, for a message. */
export async function readExcerpt(body: Readable): Promise<string> {
  let text = "";
  for await (const chunk of body) {
    text += String(chunk);
    if (text.length >= EXCERPT_BYTES) break;
  }
  return text.slice(0, EXCERPT_BYTES).replace(/\s+/g, " ").trim();
}

/** A URL without the parts that may hold a secret. */
export function showUrl(url: string | URL): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}
