import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { AggregationOptions } from "@/lib/aggregation/options";
import type { WriteOutcome } from "@/lib/aggregation/outcome";
import { isUserError, UserError } from "@/lib/errors/user-error";
import { createHttpServer } from "@/lib/network/certificate";
import { limitConnections } from "@/lib/network/connection-limit";
import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { BodyReader } from "./body";
import { textReply, type Protocol, type Reply } from "./protocol";
import { findProtocol, ROUTES } from "./routes";
import { Translator } from "./translator";

export interface IngestOptions extends Pick<
  AggregationOptions,
  "listen" | "refuse" | "clock" | "logger"
> {
  maxBodyBytes: number;
  /** Takes a remote write 1.0 body, and resolves once it is safe. */
  write(body: Uint8Array): Promise<WriteOutcome>;
  onAnswered(protocol: string, status: number, durationMs: number): void;
}

export interface IngestListener {
  port: number;
  close(): Promise<void>;
}

const SERVER_OPTIONS = {
  headersTimeout: 10 * SECOND_MS,
  requestTimeout: MINUTE_MS,
  // Longer than the usual scrape and export intervals, so that senders keep their connections.
  keepAliveTimeout: 2 * MINUTE_MS,
  connectionsCheckingInterval: 5 * SECOND_MS,
};
const MAX_CONNECTIONS = 10_000;
const CLOSE_GRACE_MS = SECOND_MS;

const HEADERS_BY_STATUS: Record<number, Record<string, string>> = {
  401: { "www-authenticate": 'Basic realm="Metricfold"' },
  405: { allow: "POST" },
  413: { connection: "close" },
  503: { "retry-after": "1" },
};

export async function openIngestListener(options: IngestOptions): Promise<IngestListener> {
  const { host, port, tls } = options.listen;
  const translator = new Translator(options.clock);
  const door = new Door(options, translator);
  const server = createHttpServer(SERVER_OPTIONS, tls, options.logger);
  limitConnections(server, MAX_CONNECTIONS);
  server.on("request", (request, response) => void door.handle(request, response));
  await once(server.listen(port, host), "listening");

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), CLOSE_GRACE_MS);
      await once(server.close(), "close");
      clearTimeout(timer);
      translator.stop();
    },
  };
}

class Door {
  private readonly bodies: BodyReader;

  constructor(
    private readonly options: IngestOptions,
    private readonly translator: Translator,
  ) {
    this.bodies = new BodyReader(options.maxBodyBytes);
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const startedAtMs = performance.now();
    const [path, search = ""] = (request.url ?? "").split("?", 2);
    const protocol = findProtocol(path, request.headers);
    let reply: Reply;
    try {
      reply = await this.take(request, protocol, search);
    } catch (error) {
      const { status, message } = this.explain(error);
      reply = protocol?.fail(status, message, request.headers) ?? textReply(status, message);
    }
    response.writeHead(reply.status, { ...HEADERS_BY_STATUS[reply.status], ...reply.headers });
    response.end(reply.body);
    this.options.onAnswered(
      protocol?.name ?? "none",
      reply.status,
      performance.now() - startedAtMs,
    );
  }

  private async take(
    request: IncomingMessage,
    protocol: Protocol | undefined,
    search: string,
  ): Promise<Reply> {
    const { refuse, write, clock, maxBodyBytes } = this.options;
    const { headers, method } = request;
    const refusal = refuse(headers.authorization, request.socket.remoteAddress ?? "");
    if (refusal) throw refusal;
    if (!protocol) {
      throw new UserError(`This port takes only writes, at ${[...ROUTES.keys()].join(", ")}`, 404);
    }
    if (method !== "POST") throw new UserError("Send samples with POST", 405);

    return this.bodies.use(request, async (sent) => {
      const { body, summary } = await this.translator.translate(protocol, {
        headers,
        search,
        body: sent,
        arrivedAtMs: clock(),
        maxBodyBytes,
      });
      return protocol.answer(await write(body), summary, headers);
    });
  }

  private explain(error: unknown): UserError {
    if (isUserError(error)) return error;
    this.options.logger.error({ err: error }, "A write failed");
    // Not 500, at which OTLP senders give the samples up.
    return new UserError("The write failed on our side; Metricfold's log has the cause", 503);
  }
}
