import { unescape } from "node:querystring";
import { request, type Dispatcher } from "undici";
import { TokenSource } from "./oauth2";
import { readCredential, type HttpClientOptions } from "./options";
import { basicAuthorization, createDispatcher } from "./transport";

export type { HttpClientOptions };

export interface HttpRequest {
  method: Dispatcher.HttpMethod;
  /** With lower-case names. */
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  signal?: AbortSignal;
  /** The longest wait for the headers, and then for each part of the body. */
  timeoutMs?: number;
}

export type HttpResponse = Dispatcher.ResponseData;

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Any other header may be a key, and does not follow a redirect to another origin. */
const HARMLESS_HEADERS = [
  "user-agent",
  "accept",
  "accept-encoding",
  "content-type",
  "content-encoding",
];

/** Pooled connections with one set of credentials. Callers must read or dump each response body. */
export class HttpClient {
  private readonly dispatcher: Dispatcher;
  private readonly tokens: TokenSource | undefined;
  private readonly headers: Record<string, string> = { "user-agent": "Metricfold" };

  constructor(private readonly options: HttpClientOptions = {}) {
    this.dispatcher = createDispatcher(options);
    this.tokens = options.oauth2 && new TokenSource(options.oauth2);
    for (const [name, value] of Object.entries(options.headers ?? {})) {
      this.headers[name.toLowerCase()] = value;
    }
  }

  async request(target: string | URL, given: HttpRequest): Promise<HttpResponse> {
    let url = typeof target === "string" ? new URL(target) : target;
    const authorization = this.tokens
      ? `Bearer ${await this.tokens.get(given.signal)}`
      : this.fixedAuthorization(url);
    const headers = { ...(authorization && { authorization }), ...this.headers, ...given.headers };
    let call: HttpRequest = { ...given, headers };

    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.send(url, call);
      const {
        statusCode,
        headers: { location },
      } = response;
      if (statusCode === 401) this.tokens?.forget();
      const follows = this.options.followRedirects && REDIRECTS.includes(statusCode);
      if (!follows || typeof location !== "string") return response;

      await response.body.dump();
      const next = new URL(location, url);
      call = redirected(call, statusCode, next.origin === url.origin);
      url = next;
    }
    throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  /** Also ends the requests that are under way. */
  async close(): Promise<void> {
    await Promise.all([this.dispatcher.destroy(), this.tokens?.close()]);
  }

  private send(url: URL, { timeoutMs, ...rest }: HttpRequest): Promise<HttpResponse> {
    return request(url, {
      ...rest,
      headersTimeout: timeoutMs,
      bodyTimeout: timeoutMs,
      dispatcher: this.dispatcher,
    });
  }

  private fixedAuthorization({ username, password }: URL): string | undefined {
    const { bearerToken, authorization, basicAuth } = this.options;
    if (bearerToken) return `Bearer ${readCredential(bearerToken)}`;
    if (authorization) return `${authorization.type} ${readCredential(authorization.credentials)}`;
    if (basicAuth) {
      return basicAuthorization(basicAuth.username, readCredential(basicAuth.password));
    }
    return username || password
      ? basicAuthorization(unescape(username), unescape(password))
      : undefined;
  }
}

function redirected(call: HttpRequest, status: number, isSameOrigin: boolean): HttpRequest {
  const keepsBody = status >= 307 || call.method === "HEAD";
  const headers = Object.entries(call.headers ?? {})
    .filter(([name]) => isSameOrigin || HARMLESS_HEADERS.includes(name))
    .filter(([name]) => keepsBody || !name.startsWith("content-"));
  const next = { ...call, headers: Object.fromEntries(headers) };
  return keepsBody ? next : { ...next, method: "GET", body: undefined };
}
