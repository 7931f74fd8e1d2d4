import { X509Certificate } from "node:crypto";
import { createSecureContext } from "node:tls";
import { messageOf } from "@/lib/errors/user-error";
import { loadTls, type TlsOptions } from "@/lib/http-client/options";
import { defaulted, optional, shape, type FieldArgs, type Review } from "../schema";
import * as types from "../types";

export const CERTIFICATE_FIELDS = {
  ca_pem: optional(types.string),
  ca_file: optional(types.file),
  cert_pem: optional(types.string),
  cert_file: optional(types.file),
  key_pem: optional(types.secret),
  key_file: optional(types.file),
  server_name: optional(types.string),
  insecure_skip_verify: defaulted(types.boolean, false),
};

type CertificateArgs = FieldArgs<typeof CERTIFICATE_FIELDS>;

export const TLS_CONFIG_FIELDS = {
  ...CERTIFICATE_FIELDS,
  min_version: defaulted(
    types.lookedUp({
      TLS10: "TLSv1",
      TLS11: "TLSv1.1",
      TLS12: "TLSv1.2",
      TLS13: "TLSv1.3",
    } as const),
    "TLSv1.2",
  ),
};

export const TLS_CONFIG = shape(TLS_CONFIG_FIELDS, (args, review) =>
  checkCertificates(args, review),
);

export function checkCertificates(
  args: CertificateArgs,
  review: Review<CertificateArgs>,
  isKeyInTpm = false,
): void {
  review.atMostOne("ca_pem", "ca_file");
  review.atMostOne("cert_pem", "cert_file");
  review.atMostOne("key_pem", "key_file");
  if (Boolean(args.cert_pem || args.cert_file) !== Boolean(args.key_pem || args.key_file)) {
    return review.refuse(undefined, "a certificate and its key go together; set both, or neither");
  }
  try {
    const { ca, cert, key } = loadTls(tlsOptionsOf(args));
    // Node would take any text for an authority, and then trust nobody.
    if (ca) new X509Certificate(ca as string);
    createSecureContext({ cert, key: isKeyInTpm ? undefined : key });
  } catch (error) {
    const wayOut = "give certificates in PEM, and the key that belongs to the certificate";
    review.refuse(undefined, `TLS cannot use these (${messageOf(error)}); ${wayOut}`);
  }
}

export function tlsOptionsOf(
  args: CertificateArgs & { min_version?: TlsOptions["minVersion"] },
): TlsOptions {
  return {
    caPem: args.ca_pem,
    caFile: args.ca_file,
    certPem: args.cert_pem,
    certFile: args.cert_file,
    keyPem: args.key_pem,
    keyFile: args.key_file,
    serverName: args.server_name,
    insecureSkipVerify: args.insecure_skip_verify,
    minVersion: args.min_version,
  };
}
