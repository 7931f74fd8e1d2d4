import { spawnSync } from "node:child_process";
import { installDebianPackages } from "./debian.js";
import { step } from "./steps.js";

/** rsyslog and logger as peers, OpenSSL for certificates, and a software TPM with its broker. */
const PACKAGES = [
  "rsyslog",
  "rsyslog-gnutls",
  "bsdutils",
  "openssl",
  "swtpm",
  "tpm2-openssl",
  "tpm2-abrmd",
  "tpm2-tools",
  "libtss2-tcti-tabrmd0",
  "libtss2-tcti-swtpm0",
  "dbus-daemon",
];

/** Installs those that are missing. Without Debian's tools, they are left to the user. */
export async function provideSyslogPeers() {
  const format = "--showformat=${db:Status-Status} ${Package}\n";
  const { stdout, error } = spawnSync("dpkg-query", ["--show", format, ...PACKAGES], {
    encoding: "utf8",
  });
  if (error) return console.log(`The syslog tests need the like of ${PACKAGES.join(", ")}.`);
  const missing = PACKAGES.filter((name) => !stdout.split("\n").includes(`installed ${name}`));
  if (missing.length > 0) {
    await step(`Installing ${missing.join(", ")}`, () => installDebianPackages(missing));
  }
}
