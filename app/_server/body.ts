import { UserError } from "@/lib/errors/user-error";
import { MAX_UPLOAD_BYTES } from "@/lib/serve/body-limits";
import { sharedServices } from "@/lib/serve/services";

const KIB = 1024;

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
  return sharedServices().uploads.readJson(await readBytes(request, maxBytes));
}
