import type { ConnectionOptions, SecureVersion } from "node:tls";
import { loadTls } from "@/lib/http-client/options";
import type { TpmOptions } from "@/lib/syslog/tpm-connection";
import { CERTIFICATE_FIELDS, checkCertificates, tlsOptionsOf } from "../components/tls-block";
import { defaulted, defaultedBlock, optional, shape, type ArgsOf } from "../schema";
import * as types from "../types";
import { readSystemAuthorities } from "./system-authorities";

const VERSIONS = { "1.0": "TLSv1", "1.1": "TLSv1.1", "1.2": "TLSv1.2", "1.3": "TLSv1.3" } as const;

/** The Collector writes "1.2", and Alloy's manual "TLS 1.2". */
const version: types.Type<SecureVersion> = (value) =>
  types.lookedUp(VERSIONS)(types.string(value).replace(/^TLS ?/, ""));

/** The suites that Go holds to be secure, with OpenSSL's names for them. */
const CIPHER_SUITES: Record<string, string> = {
  TLS_AES_128_GCM_SHA256: "TLS_AES_128_GCM_SHA256",
  TLS_AES_256_GCM_SHA384: "TLS_AES_256_GCM_SHA384",
  TLS_CHACHA20_POLY1305_SHA256: "TLS_CHACHA20_POLY1305_SHA256",
};
for (const signature of ["ECDSA", "RSA"]) {
  for (const [go, openssl] of [
    ["AES_128_CBC_SHA", "AES128-SHA"],
    ["AES_256_CBC_SHA", "AES256-SHA"],
    ["AES_128_GCM_SHA256", "AES128-GCM-SHA256"],
    ["AES_256_GCM_SHA384", "AES256-GCM-SHA384"],
    ["CHACHA20_POLY1305_SHA256", "CHACHA20-POLY1305"],
  ]) {
    CIPHER_SUITES[`TLS_ECDHE_${signature}_WITH_${go}`] = `ECDHE-${signature}-${openssl}`;
  }
}

const CURVES = { X25519: "X25519", P256: "P-256", P384: "P-384", P521: "P-521" };

const TPM = shape({
  enabled: defaulted(types.boolean, false),
  path: defaulted(types.string, ""),
  auth: optional(types.secret),
  owner_auth: optional(types.secret),
});

export const EXPORTER_TLS = shape(
  {
    ...CERTIFICATE_FIELDS,
    insecure: defaulted(types.boolean, false),
    include_system_ca_certs_pool: defaulted(types.boolean, false),
    min_version: defaulted(version, "TLSv1.2"),
    max_version: defaulted(version, "TLSv1.3"),
    cipher_suites: defaulted(types.list(types.lookedUp(CIPHER_SUITES)), []),
    curve_preferences: defaulted(types.list(types.lookedUp(CURVES)), []),
    reload_interval: defaulted(types.duration, 0),
    tpm: defaultedBlock(TPM),
  },
  (args, review) => {
    checkCertificates(args, review, args.tpm.enabled);
    if (args.min_version > args.max_version) {
      review.refuse("max_version", "max_version is below min_version, 1.2 unless set; change one");
    }
    if (args.tpm.enabled && !args.key_file && !args.key_pem) {
      review.refuse("tpm", "tpm needs the key's TSS2 file; add key_file and cert_file");
    }
    if (args.insecure && (args.ca_file || args.ca_pem)) {
      review.warn("insecure", "with a CA, TLS is used in spite of insecure; remove one");
    }
  },
);

export type ExporterTlsArgs = ArgsOf<typeof EXPORTER_TLS>;

export function usesTls(args: ExporterTlsArgs): boolean {
  return !args.insecure || Boolean(args.ca_file || args.ca_pem);
}

/** Reads the files as they are now. */
export function loadExporterTls(args: ExporterTlsArgs): ConnectionOptions {
  const tls = { ...loadTls(tlsOptionsOf(args)), maxVersion: args.max_version };
  if (!tls.ca) tls.ca = [...readSystemAuthorities()];
  else if (args.include_system_ca_certs_pool) {
    tls.ca = [tls.ca as string, ...readSystemAuthorities()];
  }
  if (args.curve_preferences.length > 0) tls.ecdhCurve = args.curve_preferences.join(":");
  if (args.cipher_suites.length > 0) {
    const level = tls.ciphers ? ["@SECLEVEL=0"] : [];
    tls.ciphers = [...args.cipher_suites, ...level].join(":");
  }
  return tls;
}

export function tpmOptionsOf({ tpm }: ExporterTlsArgs): TpmOptions | undefined {
  return tpm.enabled ? { path: tpm.path, keyAuth: tpm.auth, ownerAuth: tpm.owner_auth } : undefined;
}
