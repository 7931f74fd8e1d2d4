import type { IncomingMessage } from "node:http";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { codeOf, UserError } from "@/lib/errors/user-error";
import { Turns } from "@/lib/time/turns";
import { encodingOf, type IngestRequest } from "./protocol";

/** Bodies that may be in memory at once, in multiples of the limit on one. */
const BODIES_AT_ONCE = 4;
/** Each of many small bodies could swell to the limit at the same time. */
const inflations = new Turns(BODIES_AT_ONCE);
/** Each chunk is a trip to the thread pool, and a turn should be short. */
const INFLATE_CHUNK_BYTES = 256 * 1024;

export function tooLarge(limit: number, when: string): UserError {
  return new UserError(
    `The body is larger than the limit of ${limit} bytes ${when}; send smaller batches, or raise ` +
      "METRICFOLD_MAX_BODY_BYTES",
    413,
  );
}

/** Reads request bodies within a limit on each, and on all that are in memory together. */
export class BodyReader {
  private bufferedBytes = 0;

  constructor(private readonly maxBodyBytes: number) {}

  /** The body counts against the limit until `handle` is done with it. */
  async use<Result>(
    request: IncomingMessage,
    handle: (body: Buffer) => Promise<Result>,
  ): Promise<Result> {
    const body = await this.read(request);
    try {
      return await handle(body);
    } finally {
      this.bufferedBytes -= body.length;
    }
  }

  private read(request: IncomingMessage): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      if (Number(request.headers["content-length"]) > this.maxBodyBytes) {
        return reject(tooLarge(this.maxBodyBytes, "as it is sent"));
      }
      const chunks: Buffer[] = [];
      let size = 0;
      const stopReading = (): void => {
        request.off("data", take);
        size = chunks.length = 0;
      };
      const giveUp = (refusal: UserError): void => {
        this.bufferedBytes -= size;
        stopReading();
        reject(refusal);
      };
      const take = (chunk: Buffer): void => {
        chunks.push(chunk);
        size += chunk.length;
        this.bufferedBytes += chunk.length;
        const refusal = this.findRefusal(size);
        if (refusal) giveUp(refusal);
      };

      request.on("data", take);
      request.on("end", () => {
        resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks, size));
        stopReading();
      });
      request.on("error", () =>
        giveUp(new UserError("The sender hung up before the end of the body")),
      );
    });
  }

  private findRefusal(size: number): UserError | undefined {
    if (size > this.maxBodyBytes) return tooLarge(this.maxBodyBytes, "as it is sent");
    if (this.bufferedBytes <= this.maxBodyBytes * BODIES_AT_ONCE) return undefined;
    return new UserError("Too many large bodies are arriving at once; send this one again", 503);
  }
}

/** The body of a request that is plain or in gzip. */
export async function inflate({ headers, body, maxBodyBytes }: IngestRequest): Promise<Buffer> {
  const encoding = encodingOf(headers);
  if (encoding === "" || encoding === "identity") return body;
  if (encoding !== "gzip") {
    throw new UserError(
      `The Content-Encoding ${JSON.stringify(encoding)} is not taken here; use gzip or none`,
      415,
    );
  }
  const options = { maxOutputLength: maxBodyBytes, chunkSize: INFLATE_CHUNK_BYTES };
  try {
    return await inflations.take(() => promisify(gunzip)(body, options));
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw tooLarge(maxBodyBytes, "once decompressed");
    throw new UserError("The body is not valid gzip, though its Content-Encoding says so");
  }
}
