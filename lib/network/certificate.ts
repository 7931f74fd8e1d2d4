import { createServer, type Server, type ServerOptions } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { createSecureContext } from "node:tls";
import type { Logger } from "pino";
import { messageOf } from "@/lib/errors/user-error";
import { readTextFile } from "@/lib/text/read-text-file";
import { SECOND_MS } from "@/lib/time/duration";

const RENEWAL_CHECK_MS = 2 * SECOND_MS;

interface CertificateFiles {
  certFile: string;
  keyFile: string;
}

/** A certificate chain and its key as PEM, and the files that they came from. */
export interface Certificate extends CertificateFiles {
  cert: string;
  key: string;
}

/** Fails unless the two files belong together. */
export function readCertificate({ certFile, keyFile }: CertificateFiles): Certificate {
  const pems = { cert: readPem(certFile), key: readPem(keyFile) };
  createSecureContext(pems);
  return { certFile, keyFile, ...pems };
}

/** With a certificate it serves TLS, and takes a renewed one from the same files. */
export function createHttpServer(
  options: ServerOptions,
  certificate: Certificate | undefined,
  logger: Logger,
): Server {
  if (!certificate) return createServer(options);
  const server = createTlsServer({ ...options, cert: certificate.cert, key: certificate.key });
  const check = watchRenewals(
    certificate,
    ({ cert, key }) => server.setSecureContext({ cert, key }),
    logger,
  );
  const timer = setInterval(check, RENEWAL_CHECK_MS).unref();
  return server.once("close", () => clearInterval(timer));
}

/** Returns the check to repeat. It reads the files, as a watcher would miss a swapped symlink. */
function watchRenewals(
  first: Certificate,
  onRenewed: (certificate: Certificate) => void,
  logger: Logger,
): () => void {
  let served = first;
  let lastProblem = "";
  return () => {
    try {
      const found = readCertificate(first);
      lastProblem = "";
      if (found.cert === served.cert) return;
      onRenewed(found);
      served = found;
      logger.info(`Serving the renewed certificate in ${first.certFile}`);
    } catch (error) {
      const problem = messageOf(error);
      if (problem !== lastProblem) {
        logger.warn(`Still serving the last certificate, as ${first.certFile} fails: ${problem}`);
      }
      lastProblem = problem;
    }
  };
}

function readPem(path: string): string {
  const text = readTextFile(path);
  if (!text.includes("-----BEGIN ")) throw new Error(`${path} holds no PEM block`);
  return text;
}
