import { readFileSync } from "node:fs";
import { Agent, request, type Dispatcher } from "undici";

export interface TlsOptions {
  caFile?: string;
  certFile?: string;
  keyFile?: string;
  serverName?: string;
  insecureSkipVerify?: boolean;
}

export interface HttpClientOptions {
  basicAuth?: { username: string; password: string };
  bearerToken?: string;
  /** Sent with every request, such as `X-Scope-OrgID`. */
  headers?: Record<string, string>;
  tls?: TlsOptions;
}

export interface HttpRequest {
  method: "GET" | "POST" | "PUT" | "DELETE";
  /** With lower-case names. */
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  signal?: AbortSignal;
  /** The longest wait for the headers, and then for each part of the body. */
  timeoutMs?: number;
}

export type HttpResponse = Dispatcher.ResponseData;

/** Pooled connections with one set of credentials. Callers must read or dump each response body. */
export class HttpClient {
  private readonly agent: Agent;
  private readonly headers: Record<string, string>;

  constructor(options: HttpClientOptions = {}) {
    const tls = options.tls ?? {};
    this.agent = new Agent({
      connect: {
        ca: readIfSet(tls.caFile),
        cert: readIfSet(tls.certFile),
        key: readIfSet(tls.keyFile),
        ...(tls.serverName ? { servername: tls.serverName } : {}),
        rejectUnauthorized: !tls.insecureSkipVerify,
      },
    });
    this.headers = { "user-agent": "Metricfold", ...authorizationHeader(options) };
    for (const [name, value] of Object.entries(options.headers ?? {})) {
      this.headers[name.toLowerCase()] = value;
    }
  }

  request(url: string | URL, { headers, timeoutMs, ...rest }: HttpRequest): Promise<HttpResponse> {
    return request(url, {
      ...rest,
      headers: { ...this.headers, ...headers },
      headersTimeout: timeoutMs,
      bodyTimeout: timeoutMs,
      dispatcher: this.agent,
    });
  }

  /** Also ends the requests that are under way. */
  close(): Promise<void> {
    return this.agent.destroy();
  }
}

function readIfSet(path: string | undefined): Buffer | undefined {
  return path ? readFileSync(path) : undefined;
}

function authorizationHeader(options: HttpClientOptions): Record<string, string> {
  if (options.bearerToken) return { authorization: `Bearer ${options.bearerToken}` };
  if (!options.basicAuth) return {};
  const { username, password } = options.basicAuth;
  return { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}` };
}
