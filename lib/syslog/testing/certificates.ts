import { execFileSync } from "node:child_process";
import { join } from "node:path";

export interface Identity {
  cert: string;
  key: string;
}

const P256 = ["-newkey", "ec", "-pkeyopt", "group:P-256"];

/** An authority of its own in a folder. Everything is given as paths. */
export class Authority {
  readonly ca: string;

  constructor(
    private readonly folder: string,
    keyOptions = P256,
  ) {
    this.ca = join(folder, "ca.pem");
    this.openssl(
      "req",
      "-x509",
      ...keyOptions,
      "-nodes",
      "-keyout",
      "ca.key",
      "-out",
      "ca.pem",
      "-subj",
      "/CN=ca",
    );
  }

  /** Valid for localhost and 127.0.0.1. */
  issue(name: string, keyOptions = P256): Identity {
    this.openssl(
      "req",
      ...keyOptions,
      "-nodes",
      "-keyout",
      `${name}.key`,
      "-out",
      `${name}.csr`,
      "-subj",
      `/CN=${name}`,
      "-addext",
      "subjectAltName=DNS:localhost,IP:127.0.0.1",
    );
    return this.sign(name);
  }

  /** Signs the request NAME.csr that is in the folder. */
  sign(name: string): Identity {
    this.openssl(
      "x509",
      "-req",
      "-in",
      `${name}.csr`,
      "-CA",
      "ca.pem",
      "-CAkey",
      "ca.key",
      "-copy_extensions",
      "copy",
      "-out",
      `${name}.pem`,
    );
    return { cert: join(this.folder, `${name}.pem`), key: join(this.folder, `${name}.key`) };
  }

  private openssl(...args: string[]): void {
    execFileSync("openssl", args, { cwd: this.folder, stdio: "pipe" });
  }
}
