import { createSecureContext } from "node:tls";
import { messageOf, UserError } from "@/lib/errors/user-error";
import { describeSetting, type Settings } from "@/lib/settings/table";
import { readTextFile } from "@/lib/text/read-text-file";

/** The settings with the certificate, if there is one, in the addresses of both ports. */
export function withCertificate(settings: Settings): Settings {
  const { tlsCertFile, tlsKeyFile, webAddr, ingestAddr } = settings;
  if (!tlsCertFile || !tlsKeyFile) return settings;
  try {
    const tls = { cert: readPem(tlsCertFile), key: readPem(tlsKeyFile) };
    createSecureContext(tls);
    return { ...settings, webAddr: { ...webAddr, tls }, ingestAddr: { ...ingestAddr, tls } };
  } catch (error) {
    throw new UserError(
      `cannot serve TLS: ${messageOf(error)}; give ${describeSetting("tlsCertFile")} a PEM certificate, ` +
        `and ${describeSetting("tlsKeyFile")} its unencrypted key`,
    );
  }
}

function readPem(path: string): string {
  const text = readTextFile(path);
  if (!text.includes("-----BEGIN ")) throw new Error(`${path} holds no PEM block`);
  return text;
}
