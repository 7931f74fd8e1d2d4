import type { TlsOptions } from "node:tls";
import { loadTls } from "@/lib/http-client/options";
import type { ListenerOptions } from "@/lib/syslog/listener";
import { SYSLOG_FORMATS } from "@/lib/syslog/parse";
import { SECOND_MS } from "@/lib/time/duration";
import { checkCertificates, TLS_CONFIG_FIELDS, tlsOptionsOf } from "../components/tls-block";
import { defaulted, optionalBlock, required, shape, type ArgsOf } from "../schema";
import * as types from "../types";

const DEFAULT_IDLE_MS = 120 * SECOND_MS;
const DEFAULT_MESSAGE_BYTES = 8192;
const MAX_MESSAGE_BYTES = 1024 * 1024;

const SERVER_TLS = shape(TLS_CONFIG_FIELDS, (args, review) => {
  checkCertificates(args, review);
  if (!args.cert_pem && !args.cert_file) {
    const wayOut = "add cert_file and key_file";
    if (args.ca_pem || args.ca_file) {
      review.refuse(undefined, `a TLS listener needs its own certificate; ${wayOut}`);
    } else {
      review.warn(undefined, `without a certificate, this listener is not encrypted; ${wayOut}`);
    }
  }
  for (const name of ["server_name", "insecure_skip_verify"] as const) {
    if (args[name]) review.warn(name, `${name} is for clients, and does nothing here; remove it`);
  }
});

export const LISTENER = shape(
  {
    address: required(types.address),
    protocol: defaulted(types.oneOf("tcp", "udp"), "tcp"),
    syslog_format: defaulted(types.oneOf(...SYSLOG_FORMATS), "rfc5424"),
    idle_timeout: defaulted(types.duration, DEFAULT_IDLE_MS),
    max_message_length: defaulted(types.integer(0, MAX_MESSAGE_BYTES), DEFAULT_MESSAGE_BYTES),
    labels: defaulted(types.labels, {}),
    label_structured_data: defaulted(types.boolean, false),
    use_incoming_timestamp: defaulted(types.boolean, false),
    use_rfc5424_message: defaulted(types.boolean, false),
    rfc3164_default_to_current_year: defaulted(types.boolean, false),
    rfc5424_allow_empty_msg: defaulted(types.boolean, false),
    tls_config: optionalBlock(SERVER_TLS),
  },
  (args, review) => {
    if (args.protocol === "udp" && args.tls_config) {
      review.warn("tls_config", 'UDP is not encrypted; remove tls_config, or use protocol = "tcp"');
    }
  },
);

export type ListenerArgs = ArgsOf<typeof LISTENER>;

/** The part that a socket is opened with. The rest can change under open connections. */
export function socketOptionsOf(args: ListenerArgs): ListenerOptions {
  return {
    address: args.address,
    maxMessageBytes: args.max_message_length || DEFAULT_MESSAGE_BYTES,
    idleTimeoutMs: args.idle_timeout || DEFAULT_IDLE_MS,
    tls: args.protocol === "tcp" ? serverTlsOf(args) : undefined,
  };
}

function serverTlsOf({ tls_config: config }: ListenerArgs): TlsOptions | undefined {
  const { ca, cert, key, minVersion, ciphers } = config ? loadTls(tlsOptionsOf(config)) : {};
  if (!cert) return undefined;
  const needsClientCertificate = ca !== undefined;
  return { ca, cert, key, minVersion, ciphers, requestCert: needsClientCertificate };
}
