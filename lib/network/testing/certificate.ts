import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:tls";

const REQUEST =
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -addext subjectAltName=IP:127.0.0.1";

/** A self-signed one for 127.0.0.1. */
export function writeCertificate(name: string, files: { certFile: string; keyFile: string }): void {
  const places = ["-subj", `/CN=${name}`, "-out", files.certFile, "-keyout", files.keyFile];
  execFileSync("openssl", [...REQUEST.split(" "), ...places], { stdio: "ignore" });
}

/** The common name in the certificate that a loopback port serves. */
export async function servedName(port: number): Promise<string> {
  const socket = connect({ host: "127.0.0.1", port, rejectUnauthorized: false });
  await once(socket, "secureConnect");
  const { subject } = socket.getPeerCertificate();
  socket.destroy();
  return String(subject.CN);
}
