import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { constants, createGzip } from "node:zlib";
import { Annotator, type Annotations } from "./annotate";
import { notPrometheus, type StoreReader, type StoreRequest } from "./store-reader";

const JSON_TYPE = "application/json";

/** One request to the query API, with the ways to answer it. */
export class Exchange {
  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    readonly store: StoreReader,
    /** The same request, addressed to the store. */
    readonly forwarded: StoreRequest,
  ) {}

  get parameters(): URLSearchParams {
    return this.forwarded.parameters;
  }

  get wantsMapping(): boolean {
    return this.header("x-query-aggregations") !== "false";
  }

  /** In lower case. */
  header(name: string): string | undefined {
    return this.request.headers[name]?.toString().trim().toLowerCase();
  }

  /** Streams the store's answer through, compressed as it came unless there is something to add. */
  async relay(request = this.forwarded, annotations?: Annotations): Promise<void> {
    const acceptsGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(
      this.header("accept-encoding") ?? "",
    );
    const isAnnotated = annotations && annotations.warnings.length + annotations.infos.length > 0;
    const { headers, body } = await this.store.open(request, {
      acceptsGzip: acceptsGzip && !isAnnotated,
    });
    if (!String(headers["content-type"]).includes("json")) {
      await body.dump();
      throw notPrometheus(200, String(headers["content-type"] ?? ""));
    }

    const encoding = isAnnotated && acceptsGzip ? "gzip" : headers["content-encoding"]?.toString();
    this.response.writeHead(200, {
      "content-type": JSON_TYPE,
      vary: "accept-encoding",
      ...(encoding && { "content-encoding": encoding }),
    });
    const stages = isAnnotated
      ? [
          new Annotator(annotations),
          ...(acceptsGzip ? [createGzip({ level: constants.Z_BEST_SPEED })] : []),
        ]
      : [];
    await pipeline([body, ...stages, this.response]);
  }

  answer(body: object): void {
    sendJson(this.response, 200, body);
  }
}

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { "content-type": JSON_TYPE }).end(JSON.stringify(body));
}
