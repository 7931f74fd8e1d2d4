import { codeOf, messageOf, UserError } from "@/lib/errors/user-error";
import { HttpClient, type HttpRequest } from "@/lib/http-client/http-client";

export interface Connection {
  url: string;
  user: string;
  password: string;
  caFile?: string;
}

export interface ApiRequest {
  /** An undefined value is left out, and a list repeats its name. */
  query?: Record<string, string | string[] | undefined>;
  json?: unknown;
  /** A file's bytes, sent as they are. */
  body?: Uint8Array;
  ifMatch?: string;
}

export interface ApiAnswer<Content> {
  content: Content;
  etag: string;
}

const TLS_FAULT = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;

/** The control API. A refusal becomes a `UserError` with the server's words and status. */
export class ApiClient {
  private readonly http: HttpClient;

  constructor(private readonly connection: Connection) {
    const { user: username, password, caFile } = connection;
    this.http = new HttpClient({ basicAuth: { username, password }, tls: { caFile } });
  }

  async get<Content>(path: string, query?: ApiRequest["query"]): Promise<Content> {
    return (await this.send<Content>("GET", path, { query })).content;
  }

  async post<Content = undefined>(path: string, request?: ApiRequest): Promise<Content> {
    return (await this.send<Content>("POST", path, request)).content;
  }

  async send<Content = undefined>(
    method: HttpRequest["method"],
    path: string,
    { query = {}, json, body, ifMatch }: ApiRequest = {},
  ): Promise<ApiAnswer<Content>> {
    const url = new URL(this.connection.url.replace(/\/+$/, "") + path);
    for (const [name, values] of Object.entries(query)) {
      for (const value of [values ?? []].flat()) url.searchParams.append(name, value);
    }
    const { status, text, etag } = await this.exchange(url, {
      method,
      body: json === undefined ? body : JSON.stringify(json),
      headers: ifMatch ? { "if-match": ifMatch } : {},
    });
    // A page in place of an answer comes from a proxy, or from another program altogether.
    if (status >= 400 && text.trim() && !text.trimStart().startsWith("<")) {
      throw new UserError(text.trim(), status);
    }
    try {
      if (status === 200) {
        return { content: (text ? JSON.parse(text) : undefined) as Content, etag };
      }
    } catch {
      // It is reported below.
    }
    throw new UserError(
      `${url.origin}${url.pathname} answered ${status}, but not as Metricfold does; check --url`,
      502,
    );
  }

  close(): Promise<void> {
    return this.http.close();
  }

  private async exchange(
    url: URL,
    request: HttpRequest,
  ): Promise<{ status: number; text: string; etag: string }> {
    try {
      const { statusCode, headers, body } = await this.http.request(url, request);
      return { status: statusCode, text: await body.text(), etag: String(headers.etag ?? "") };
    } catch (error) {
      const wayOut = TLS_FAULT.test(codeOf(error) ?? "")
        ? "use the name in its certificate, and give that certificate's authority with --ca-file"
        : "check that Metricfold runs, and --url with its http or https";
      const cause = messageOf(error).trim() || codeOf(error);
      throw new UserError(`cannot reach ${url.origin}: ${cause}; ${wayOut}`, 502);
    }
  }
}
