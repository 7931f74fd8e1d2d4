import { messageOf, UserError } from "@/lib/errors/user-error";
import { HttpClient, type HttpClientOptions } from "@/lib/http-client/http-client";
import { SECOND_MS } from "@/lib/time/duration";

const TIMEOUT_MS = 60 * SECOND_MS;
const MAX_ANSWER_BYTES = 256 * 1024 * 1024;

export interface Endpoint {
  url: string;
  client: HttpClientOptions;
}

/** An answer other than 200. */
export class RefusedError extends UserError {
  constructor(
    message: string,
    readonly answerStatus: number,
    readonly body: string,
  ) {
    super(message);
  }
}

/** Reads JSON from paths below one base URL. Its errors name the URL, less any query string. */
export class JsonApi {
  private readonly client: HttpClient;

  constructor(private readonly endpoint: Endpoint) {
    this.client = new HttpClient(endpoint.client);
  }

  async get(path: string, parameters: Record<string, string | number> = {}): Promise<unknown> {
    const url = new URL(this.endpoint.url);
    url.pathname = url.pathname.replace(/\/+$/, "") + path;
    const place = url.origin + url.pathname;
    for (const [name, value] of Object.entries(parameters)) {
      url.searchParams.set(name, String(value));
    }

    const { status, text } = await this.fetch(url).catch((error: unknown) => {
      throw new UserError(`cannot read ${place}: ${messageOf(error)}; check the URL`);
    });
    if (status !== 200) {
      const advice =
        status === 401 || status === 403 ? "the credentials and their rights" : "the URL";
      const excerpt = text.replace(/\s+/g, " ").trim().slice(0, 200);
      throw new RefusedError(
        `${place} answered ${status} (${excerpt}); check ${advice}`,
        status,
        text,
      );
    }
    try {
      return JSON.parse(text);
    } catch {
      throw new UserError(`${place} did not answer with JSON; check the URL`);
    }
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private async fetch(url: URL): Promise<{ status: number; text: string }> {
    const { statusCode, body } = await this.client.request(url, {
      method: "GET",
      headers: { accept: "application/json" },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of body) {
      size += chunk.length;
      if (size > MAX_ANSWER_BYTES) throw new Error(`the answer is over ${MAX_ANSWER_BYTES} bytes`);
      chunks.push(chunk);
    }
    return { status: statusCode, text: Buffer.concat(chunks).toString() };
  }
}

/** Closes the connections afterwards. */
export async function withApi<Result>(
  endpoint: Endpoint,
  use: (api: JsonApi) => Promise<Result>,
): Promise<Result> {
  const api = new JsonApi(endpoint);
  try {
    return await use(api);
  } finally {
    await api.close();
  }
}
