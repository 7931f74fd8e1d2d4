import { WRITE_HEADERS } from "@/lib/remote-write/write-request";

/** Sends a remote write body straight to a store. */
export async function sendWrite(url: string, body: Uint8Array): Promise<void> {
  const response = await fetch(url, {
    method: "POST",
    headers: WRITE_HEADERS,
    body: new Uint8Array(body),
  });
  if (!response.ok) throw new Error(`the store refused a write: ${await response.text()}`);
}
