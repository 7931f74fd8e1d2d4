import type { IncomingHttpHeaders } from "node:http";
import { UserError } from "@/lib/errors/user-error";
import { openSnappyBlock } from "@/lib/remote-write/snappy-block";
import { tooLarge } from "../body";
import { encodingOf, mediaTypeOf, type IngestRequest } from "../protocol";

const VERSION_1 = "prometheus.WriteRequest";
const VERSION_2 = "io.prometheus.write.v2.Request";
const ZSTD_MAGIC = 0xfd2fb528;

function messageNameOf(headers: IncomingHttpHeaders): string {
  return /;\s*proto="?([^;"\s]*)/i.exec(headers["content-type"] ?? "")?.[1] ?? VERSION_1;
}

/** Only the Content-Type selects the version. */
export function isVersion2(headers: IncomingHttpHeaders): boolean {
  return messageNameOf(headers) === VERSION_2;
}

/** Refuses a request unless it is remote write in a snappy block of a size that we take. */
export function checkEnvelope({ headers, body, maxBodyBytes }: IngestRequest): void {
  const isProtobuf = ["", "application/x-protobuf"].includes(mediaTypeOf(headers));
  if (!isProtobuf || ![VERSION_1, VERSION_2].includes(messageNameOf(headers))) {
    throw new UserError(
      `The Content-Type ${JSON.stringify(headers["content-type"])} is not remote write; use ` +
        `application/x-protobuf, with ;proto=${VERSION_2} for version 2.0`,
      415,
    );
  }

  // At 415, vmagent sends the block again in snappy. It may mislabel what it had queued, both ways.
  const isZstd = body.length >= 4 && body.readUInt32LE(0) === ZSTD_MAGIC;
  const encoding = isZstd ? "zstd" : encodingOf(headers);
  if (isZstd || !["", "snappy", "zstd"].includes(encoding)) {
    throw new UserError(
      `The encoding ${JSON.stringify(encoding)} is not taken here; use snappy`,
      415,
    );
  }
  if (openSnappyBlock(body).messageBytes > maxBodyBytes) {
    throw tooLarge(maxBodyBytes, "once decompressed");
  }
}
