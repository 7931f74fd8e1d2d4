import { HttpClient } from "@/lib/http-client/http-client";
import type { Credential } from "@/lib/http-client/options";
import { defaulted, optional, optionalBlock, required, shape } from "../schema";
import type { FieldArgs, Review } from "../schema";
import * as types from "../types";
import { TLS_CONFIG, tlsOptionsOf } from "./tls-block";

const BASIC_AUTH = shape(
  {
    username: defaulted(types.string, ""),
    password: optional(types.secret),
    password_file: optional(types.file),
  },
  (_args, review) => review.atMostOne("password", "password_file"),
);

const AUTHORIZATION = shape(
  {
    type: defaulted(types.string, "Bearer"),
    credentials: optional(types.secret),
    credentials_file: optional(types.file),
  },
  (_args, review) => review.atMostOne("credentials", "credentials_file"),
);

const OAUTH2 = shape(
  {
    client_id: required(types.string),
    client_secret: optional(types.secret),
    client_secret_file: optional(types.file),
    token_url: required(types.url),
    scopes: defaulted(types.list(types.string), []),
    endpoint_params: defaulted(types.map(types.string), {}),
    proxy_url: optional(types.url),
    tls_config: optionalBlock(TLS_CONFIG),
  },
  (_args, review) => review.atMostOne("client_secret", "client_secret_file"),
);

/** What every component that speaks HTTP takes. */
export const CLIENT_FIELDS = {
  bearer_token: optional(types.secret),
  bearer_token_file: optional(types.file),
  proxy_url: optional(types.url),
  follow_redirects: defaulted(types.boolean, true),
  enable_http2: defaulted(types.boolean, true),
  basic_auth: optionalBlock(BASIC_AUTH),
  authorization: optionalBlock(AUTHORIZATION),
  oauth2: optionalBlock(OAUTH2),
  tls_config: optionalBlock(TLS_CONFIG),
};

export type ClientArgs = FieldArgs<typeof CLIENT_FIELDS>;

export function checkClient(_args: ClientArgs, review: Review<ClientArgs>): void {
  review.atMostOne("bearer_token", "bearer_token_file", "basic_auth", "authorization", "oauth2");
}

export function createClient(args: ClientArgs, headers?: Record<string, string>): HttpClient {
  const { basic_auth: basic, authorization, oauth2, tls_config: tls } = args;
  return new HttpClient({
    headers,
    tls: tls && tlsOptionsOf(tls),
    proxyUrl: args.proxy_url,
    followRedirects: args.follow_redirects,
    enableHttp2: args.enable_http2,
    bearerToken: credentialOf(args.bearer_token, args.bearer_token_file),
    basicAuth: basic && {
      username: basic.username,
      password: credentialOf(basic.password, basic.password_file),
    },
    authorization: authorization && {
      type: authorization.type,
      credentials: credentialOf(authorization.credentials, authorization.credentials_file),
    },
    oauth2: oauth2 && {
      clientId: oauth2.client_id,
      clientSecret: credentialOf(oauth2.client_secret, oauth2.client_secret_file),
      tokenUrl: oauth2.token_url,
      scopes: oauth2.scopes,
      endpointParams: oauth2.endpoint_params,
      proxyUrl: oauth2.proxy_url,
      tls: oauth2.tls_config && tlsOptionsOf(oauth2.tls_config),
    },
  });
}

function credentialOf(text: string | undefined, file: string | undefined): Credential {
  return file ? { file } : (text ?? "");
}
