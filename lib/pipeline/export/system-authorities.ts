import { existsSync, readFileSync } from "node:fs";
import { rootCertificates } from "node:tls";

/** Debian and Alpine, Red Hat, SUSE, and macOS with the BSDs. */
const BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

/** As PEM. A company adds its own authority to the system's list, which Node does not read. */
export function readSystemAuthorities(): readonly string[] {
  const path = [process.env.SSL_CERT_FILE, ...BUNDLES].find((each) => each && existsSync(each));
  return path ? [readFileSync(path, "utf8")] : rootCertificates;
}
