import { UserError } from "@/lib/errors/user-error";
import { decodeText } from "@/lib/text/decode-text";
import { parseJson } from "@/lib/text/parse-json";

const KIB = 1024;
export const MAX_UPLOAD_BYTES = 64 * KIB * KIB;
const MAX_JSON_VALUES = 2_000_000;

export async function readBytes(request: Request, maxBytes = MAX_UPLOAD_BYTES): Promise<Buffer> {
  const limit = maxBytes >= KIB * KIB ? `${maxBytes / KIB / KIB} MiB` : `${maxBytes / KIB} KiB`;
  const tooLarge = (): UserError =>
    new UserError(`the body is too large; send at most ${limit}`, 413);
  if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge();

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Whatever the content type says: `curl --data` calls JSON a form. Undefined for an empty body. */
export async function readJson(request: Request, maxBytes?: number): Promise<unknown> {
  const text = decodeText(await readBytes(request, maxBytes));
  return text.trim() === ""
    ? undefined
    : parseJson(text, { uniqueFields: true, maxValues: MAX_JSON_VALUES });
}
