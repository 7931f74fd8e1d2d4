import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";

const PARENT_HANDLE = "0x81000001";
const PATIENCE = { timeout: 30_000 };

/** A fresh swtpm for the present test, on a socket in the folder. */
export class SoftwareTpm {
  readonly socket: string;
  /** What a program needs in order to reach it. */
  environment: Record<string, string>;

  private constructor(private readonly folder: string) {
    this.socket = join(folder, "tpm");
    this.environment = { TPM2OPENSSL_TCTI: `swtpm:path=${this.socket}` };
  }

  static async start(folder: string): Promise<SoftwareTpm> {
    const tpm = new SoftwareTpm(folder);
    tpm.launch(
      "swtpm",
      `socket --tpm2 --tpmstate dir=. --flags not-need-init,startup-clear --server type=unixio,path=tpm --ctrl type=unixio,path=tpm.ctrl`,
    );
    await tpm.untilItAnswers();
    return tpm;
  }

  /** Puts a resource manager in front, as the kernel does for /dev/tpmrm0, on a bus of its own. */
  async addResourceManager(): Promise<void> {
    const bus = join(this.folder, "bus");
    this.launch("dbus-daemon", `--session --nofork --address=unix:path=${bus}`);
    await expect.poll(() => existsSync(bus), PATIENCE).toBe(true);
    this.environment = {
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${bus}`,
      TPM2OPENSSL_TCTI: "tabrmd:bus_type=session",
    };
    this.launch("tpm2-abrmd", `--session --allow-root --tcti=swtpm:path=${this.socket}`);
    await this.untilItAnswers();
  }

  /** Writes NAME.key in TSS2 form, and NAME.csr for an authority to sign. */
  createKey(name: string, { auth = "", parentAuth = "" } = {}): void {
    if (parentAuth) {
      this.run("tpm2_createprimary", `-G ecc -p ${parentAuth} -c parent.ctx`);
      this.run("tpm2_evictcontrol", `-c parent.ctx ${PARENT_HANDLE}`);
    }
    const parent = parentAuth ? ` -pkeyopt parent:${PARENT_HANDLE}` : "";
    const secret = { TPM2OPENSSL_PARENT_AUTH: parentAuth };
    const provider = "-provider tpm2 -provider default -propquery ?provider=tpm2";
    const protection = auth ? ` -pkeyopt user-auth:${auth}` : "";
    this.run(
      "openssl",
      `genpkey ${provider} -algorithm EC -pkeyopt group:P-256 -out ${name}.key${protection}${parent}`,
      secret,
    );
    this.run(
      "openssl",
      `req ${provider} -new -key ${name}.key -passin pass:${auth} -subj /CN=${name} -out ${name}.csr`,
      secret,
    );
  }

  private options(extra = {}) {
    const env = {
      ...process.env,
      ...this.environment,
      ...extra,
      TPM2TOOLS_TCTI: this.environment.TPM2OPENSSL_TCTI,
      PATH: `${process.env.PATH}:/usr/sbin`,
    };
    return { cwd: this.folder, env };
  }

  private run(command: string, args: string, extra = {}): void {
    execFileSync(command, args.split(" "), { ...this.options(extra), stdio: "pipe" });
  }

  private launch(command: string, args: string): void {
    const child = spawn(command, args.split(" "), { ...this.options(), stdio: "ignore" });
    onTestFinished(() => void child.kill("SIGKILL"));
  }

  private async untilItAnswers(): Promise<void> {
    const probe = () => spawnSync("tpm2_getrandom", ["4"], this.options()).status;
    await expect.poll(probe, PATIENCE).toBe(0);
  }
}
