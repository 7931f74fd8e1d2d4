import { messageOf, UserError } from "@/lib/errors/user-error";
import { readCertificate } from "@/lib/network/certificate";
import { describeSetting, type Settings } from "@/lib/settings/table";

/** The settings with the certificate, if there is one, in the addresses of both ports. */
export function withCertificate(settings: Settings): Settings {
  const { tlsCertFile, tlsKeyFile, webAddr, ingestAddr } = settings;
  if (!tlsCertFile || !tlsKeyFile) return settings;
  try {
    const tls = readCertificate({ certFile: tlsCertFile, keyFile: tlsKeyFile });
    return { ...settings, webAddr: { ...webAddr, tls }, ingestAddr: { ...ingestAddr, tls } };
  } catch (error) {
    throw new UserError(
      `cannot serve TLS: ${messageOf(error)}; give ${describeSetting("tlsCertFile")} a PEM certificate, ` +
        `and ${describeSetting("tlsKeyFile")} its unencrypted key`,
    );
  }
}
