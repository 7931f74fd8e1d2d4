import { SideProcess } from "@/lib/dispatch/side-process";
import { isUserError } from "@/lib/errors/user-error";
import type { Clock } from "@/lib/time/clock";
import { MetadataThrottle } from "./metadata-throttle";
import type { IngestRequest, Protocol, Translation } from "./protocol";
import { remoteWrite1 } from "./remote-write/version-1";
import { protocolNamed } from "./routes";

/** What is translated between two other writes, measured decompressed and again as series. */
const SMALL_BYTES = 2 * 1024 * 1024;

type PlainRequest = Omit<IngestRequest, "metadataThrottle">;

type TranslationJobs = {
  translate(protocolName: string, request: PlainRequest): Promise<Translation>;
};

export function translationJobs(clock: Clock): TranslationJobs {
  const metadataThrottle = new MetadataThrottle(clock);
  return {
    translate: async (protocolName, request) =>
      protocolNamed(protocolName).translate({ ...request, metadataThrottle }),
  };
}

/** Turns a write into remote write 1.0. A large one takes seconds, and so goes to another process. */
export class Translator {
  private readonly here: TranslationJobs;
  private readonly side = new SideProcess<TranslationJobs>({
    worker: "translation",
    maxHeapMib: 1024,
    statusIfSlow: 503,
  });

  constructor(clock: Clock) {
    this.here = translationJobs(clock);
  }

  async translate(protocol: Protocol, request: PlainRequest): Promise<Translation> {
    if (protocol === remoteWrite1 || request.maxBodyBytes <= SMALL_BYTES) {
      return this.here.translate(protocol.name, request);
    }
    // The size as sent says little of the work, so a write counts as small until it outgrows that.
    if (request.body.length <= SMALL_BYTES) {
      try {
        return await this.here.translate(protocol.name, { ...request, maxBodyBytes: SMALL_BYTES });
      } catch (error) {
        if (!isUserError(error) || error.status !== 413) throw error;
      }
    }
    return this.side.run("translate", protocol.name, request);
  }

  stop(): void {
    this.side.end();
  }
}
