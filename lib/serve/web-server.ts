import { once } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Logger } from "pino";
import { PEER_HEADER, type Caller, type Gate } from "@/lib/auth/gate";
import { isUserError, UserError } from "@/lib/errors/user-error";
import { explainListenError, type Address } from "@/lib/network/address";
import { BodyAllowance } from "@/lib/network/body-allowance";
import { createHttpServer } from "@/lib/network/certificate";
import { limitConnections } from "@/lib/network/connection-limit";
import type { QueryApi } from "@/lib/query/options";
import { describeSetting } from "@/lib/settings/table";
import { SECOND_MS } from "@/lib/time/duration";
import { BODY_LIMITS } from "./body-limits";
import type { RequestHandler } from "./next-handler";
import { METRICS_CONTENT_TYPE } from "./own-metrics";
import { refusalOf } from "./refusal";

const SERVER_OPTIONS = {
  headersTimeout: 20 * SECOND_MS,
  requestTimeout: 300 * SECOND_MS,
  // Longer than the idle time of common clients and load balancers, so that they close first.
  keepAliveTimeout: 120 * SECOND_MS,
  connectionsCheckingInterval: 5 * SECOND_MS,
  // Dashboards send long queries by GET.
  maxHeaderSize: 256 * 1024,
};
const MAX_CONNECTIONS = 2000;
const DRAIN_MS = 2 * SECOND_MS;

/** What a browser needs in order to sign in. Everything else needs a key. */
const PUBLIC_PATH =
  /^\/(login|api\/session|icon\.svg|_next\/static(\/[\w~@[\]()%-][\w~@[\]()%.-]*)+)$/;

const SECURITY_HEADERS = new Map([
  [
    "content-security-policy",
    "default-src 'self'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; " +
      "img-src 'self' data:; font-src 'self' data:; worker-src 'self' blob:; " +
      "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  ],
  ["x-content-type-options", "nosniff"],
  ["referrer-policy", "same-origin"],
]);

export interface WebRoutes {
  gate: Gate;
  queryApi: QueryApi;
  next: RequestHandler;
  collectMetrics(): Promise<string>;
  /** The names of the processes that are not running. */
  listDown(): string[];
}

/** The web port. It answers probes and queries itself, and leaves the rest to Next.js. */
export class WebServer {
  private routes: WebRoutes | undefined;
  private readonly server: Server;
  private readonly queryBodies = new BodyAllowance(BODY_LIMITS.queries);
  private readonly routeBodies = new BodyAllowance(BODY_LIMITS.routes);

  constructor(
    private readonly address: Address,
    private readonly logger: Logger,
  ) {
    this.server = createHttpServer(SERVER_OPTIONS, address.tls, logger);
    limitConnections(this.server, MAX_CONNECTIONS);
    this.server.on("request", (request, response) => void this.handle(request, response));
  }

  /** Returns the address with the port that was really opened. */
  async listen(): Promise<Address> {
    const { address } = this;
    try {
      await once(this.server.listen(address.port, address.host), "listening");
    } catch (error) {
      throw explainListenError(error, address, describeSetting("webAddr"));
    }
    return { ...address, port: (this.server.address() as AddressInfo).port };
  }

  /** Until this is called, only `/-/healthy` succeeds. */
  open(routes: WebRoutes): void {
    this.routes = routes;
  }

  async close(): Promise<void> {
    if (!this.server.listening) return;
    const timer = setTimeout(() => this.server.closeAllConnections(), DRAIN_MS);
    await once(this.server.close(), "close");
    clearTimeout(timer);
  }

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = normalizePath(request);
    request.headers[PEER_HEADER] = request.socket.remoteAddress;
    response.setHeaders(SECURITY_HEADERS);
    try {
      await this.route(path, request, response);
    } catch (error) {
      const { status, message, headers } = refusalOf(error, this.logger);
      if (response.headersSent) {
        response.destroy();
      } else if (this.routes?.queryApi.matches(path)) {
        const errorType = errorTypeOf(status);
        response.writeHead(status, { ...headers, "content-type": "application/json" });
        response.end(JSON.stringify({ status: "error", errorType, error: message }));
      } else {
        response.writeHead(status, headers).end(`${message}\n`);
      }
    }
  }

  private async route(
    path: string,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    if (path === "/-/healthy") return sendText(response, "Metricfold is healthy.\n");
    if (!this.routes) throw new UserError("Metricfold is starting; try again shortly", 503);
    const { gate, queryApi, next, collectMetrics, listDown } = this.routes;
    const caller = callerOf(request);

    if (queryApi.matches(path)) {
      await gate.authorize(caller, "metrics:read");
      return this.queryBodies.hold(response, () => queryApi.handle(request, response));
    }
    if (path === "/-/ready") {
      const down = listDown();
      if (down.length > 0) throw new UserError(`not ready: waiting for ${down.join(", ")}`, 503);
      return sendText(response, "Metricfold is ready.\n");
    }
    if (path === "/metrics") {
      await gate.authorize(caller, "status:read");
      return sendText(response, await collectMetrics(), METRICS_CONTENT_TYPE);
    }

    refuseBadEscapes(path);
    // These read a few kilobytes at most, and whoever has no key must not use up the allowance.
    if (PUBLIC_PATH.test(path)) return next(request, response);
    try {
      // Each route handler checks its own scope. This keeps out whoever has no key at all.
      await gate.identify(caller);
    } catch (error) {
      if (!isUserError(error) || !isNavigation(request)) throw error;
      const query = request.url === "/" ? "" : `?next=${encodeURIComponent(request.url ?? "/")}`;
      return void response.writeHead(302, { location: `/login${query}` }).end();
    }
    return this.routeBodies.hold(response, () => next(request, response));
  }
}

/** A base URL that ends in a slash makes clients ask for `//aggregations/rules`. */
function normalizePath(request: IncomingMessage): string {
  const url = request.url ?? "/";
  const [rawPath] = url.split("?", 1);
  const path = `/${rawPath.split("/").filter(Boolean).join("/")}`;
  request.url = path + url.slice(rawPath.length);
  return path;
}

/** Next.js would answer these with 500. */
function refuseBadEscapes(path: string): void {
  try {
    decodeURIComponent(path);
  } catch {
    throw new UserError("the path has a broken % escape; percent-encode it as UTF-8");
  }
}

function errorTypeOf(status: number): string {
  if (status === 503) return "unavailable";
  return status < 500 ? "unauthorized" : "internal";
}

function callerOf({ headers }: IncomingMessage): Caller {
  return { headers: { get: (name) => headers[name]?.toString() ?? null } };
}

function isNavigation({ method, headers }: IncomingMessage): boolean {
  return method === "GET" && !headers.authorization && /text\/html/.test(headers.accept ?? "");
}

function sendText(
  response: ServerResponse,
  text: string,
  type = "text/plain; charset=utf-8",
): void {
  response.writeHead(200, { "content-type": type }).end(text);
}
