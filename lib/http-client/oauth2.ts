import { request, type Dispatcher } from "undici";
import { z } from "zod";
import { SECOND_MS } from "@/lib/time/duration";
import { readCredential, type OAuth2Options } from "./options";
import { readBody, showUrl } from "./responses";
import { basicAuthorization, createDispatcher } from "./transport";

const MAX_ANSWER_BYTES = 1024 * 1024;
const TIMEOUT_MS = 30 * SECOND_MS;
const RENEW_EARLY_MS = 10 * SECOND_MS;

const TokenAnswer = z.object({
  access_token: z.string().min(1),
  expires_in: z.coerce.number().optional(),
});

/** Tokens by OAuth2's client credentials grant, each used until shortly before it expires. */
export class TokenSource {
  private readonly dispatcher: Dispatcher;
  private token: { text: string; renewAtMs: number } | undefined;
  private sendsSecretInBody = false;

  constructor(private readonly options: OAuth2Options) {
    this.dispatcher = createDispatcher(options);
  }

  async get(signal: AbortSignal | undefined): Promise<string> {
    if (this.token && Date.now() < this.token.renewAtMs) return this.token.text;

    let response = await this.ask(this.sendsSecretInBody, signal);
    if (response.statusCode === 400 || response.statusCode === 401) {
      // Servers differ in where they want the client's secret, and do not say.
      await response.body.dump();
      response = await this.ask(!this.sendsSecretInBody, signal);
      if (response.statusCode === 200) this.sendsSecretInBody = !this.sendsSecretInBody;
    }
    const answer = parseAnswer(await readBody(response.body, MAX_ANSWER_BYTES));
    if (response.statusCode !== 200 || !answer) {
      throw new Error(`${showUrl(this.options.tokenUrl)} gave no token (${response.statusCode})`);
    }
    const lifetimeMs = answer.expires_in ? answer.expires_in * SECOND_MS : Infinity;
    this.token = { text: answer.access_token, renewAtMs: Date.now() + lifetimeMs - RENEW_EARLY_MS };
    return answer.access_token;
  }

  forget(): void {
    this.token = undefined;
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  private ask(inBody: boolean, signal: AbortSignal | undefined): Promise<Dispatcher.ResponseData> {
    const { clientId, clientSecret, tokenUrl, scopes, endpointParams } = this.options;
    const secret = readCredential(clientSecret);
    const form = new URLSearchParams({
      grant_type: "client_credentials",
      ...(scopes.length > 0 && { scope: scopes.join(" ") }),
      ...endpointParams,
      ...(inBody && { client_id: clientId, client_secret: secret }),
    });
    const basic = basicAuthorization(encodeURIComponent(clientId), encodeURIComponent(secret));
    return request(tokenUrl, {
      method: "POST",
      headers: {
        "content-type": "application/x-www-form-urlencoded",
        accept: "application/json",
        ...(!inBody && { authorization: basic }),
      },
      body: form.toString(),
      headersTimeout: TIMEOUT_MS,
      bodyTimeout: TIMEOUT_MS,
      signal,
      dispatcher: this.dispatcher,
    });
  }
}

function parseAnswer(body: Buffer): z.output<typeof TokenAnswer> | undefined {
  try {
    return TokenAnswer.parse(JSON.parse(body.toString()));
  } catch {
    return undefined;
  }
}
