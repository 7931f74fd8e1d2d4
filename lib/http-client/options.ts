import type { ConnectionOptions, SecureVersion } from "node:tls";
import { readTextFile } from "@/lib/text/read-text-file";

// Plain data, as these cross between processes.

export interface TlsOptions {
  caFile?: string;
  certFile?: string;
  keyFile?: string;
  caPem?: string;
  certPem?: string;
  keyPem?: string;
  serverName?: string;
  insecureSkipVerify?: boolean;
  minVersion?: SecureVersion;
}

/** Given outright, or in a file that is read for each request so that it can be rotated. */
export type Credential = string | { file: string };

export interface TransportOptions {
  tls?: TlsOptions;
  proxyUrl?: string;
  enableHttp2?: boolean;
}

export interface OAuth2Options extends TransportOptions {
  clientId: string;
  clientSecret: Credential;
  tokenUrl: string;
  scopes: string[];
  endpointParams: Record<string, string>;
}

export interface HttpClientOptions extends TransportOptions {
  basicAuth?: { username: string; password: Credential };
  bearerToken?: Credential;
  authorization?: { type: string; credentials: Credential };
  oauth2?: OAuth2Options;
  /** Sent with every request, such as `X-Scope-OrgID`. */
  headers?: Record<string, string>;
  followRedirects?: boolean;
}

export function readCredential(credential: Credential): string {
  return typeof credential === "string" ? credential : readTextFile(credential.file).trim();
}

/** Reads the files, and gives what `node:tls` takes. */
export function loadTls(tls: TlsOptions): ConnectionOptions {
  const read = (path: string | undefined): string | undefined =>
    path ? readTextFile(path) : undefined;
  return {
    ca: tls.caPem || read(tls.caFile),
    cert: tls.certPem || read(tls.certFile),
    key: tls.keyPem || read(tls.keyFile),
    rejectUnauthorized: !tls.insecureSkipVerify,
    ...(tls.serverName && { servername: tls.serverName }),
    ...(tls.minVersion && { minVersion: tls.minVersion }),
    // OpenSSL 3 refuses these two versions at any higher level.
    ...(/^TLSv1(\.1)?$/.test(tls.minVersion ?? "") && { ciphers: "DEFAULT:@SECLEVEL=0" }),
  };
}
