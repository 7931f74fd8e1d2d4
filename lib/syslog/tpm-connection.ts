import { fork } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import { messageOf } from "@/lib/errors/user-error";
import { packageRoot } from "@/lib/installation/package-root";
import type { Address } from "@/lib/network/address";
import { connectStream, type Connection } from "./connection";

// A key in a TPM is reached through OpenSSL's tpm2 provider. Turning that on affects a whole
// process, so each such connection lives in a child: workers/tpm-connection.ts.

export interface TpmOptions {
  /** A device or a socket. If empty, the provider looks for one. */
  path: string;
  keyAuth: string | undefined;
  ownerAuth: string | undefined;
}

type ToChild = { address: Address; tls: ConnectionOptions } | { frames: readonly string[] };
type FromChild = { failure?: string };

export async function connectThroughTpm(
  address: Address,
  tls: ConnectionOptions,
  tpm: TpmOptions,
  signal: AbortSignal,
): Promise<Connection> {
  const env = environmentFor(tpm);
  const config = opensslConfig();
  const folder = await mkdtemp(join(tmpdir(), "metricfold-tpm-"));
  await writeFile(join(folder, "openssl.cnf"), config);
  const child = fork(join(packageRoot(), "dist", "workers", "tpm-connection.js"), {
    execArgv: [`--openssl-config=${join(folder, "openssl.cnf")}`],
    env,
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  child.on("error", () => {});

  const ask = (request: ToChild): Promise<void> =>
    new Promise((resolve, reject) => {
      const onEnd = (): void => reject(new Error("the process that holds the TPM key ended"));
      child.once("disconnect", onEnd).once("message", ({ failure }: FromChild) => {
        child.off("disconnect", onEnd);
        if (failure) reject(new Error(failure));
        else resolve();
      });
      child.send(request, (error) => error && onEnd());
    });

  const kill = (): void => void child.kill("SIGKILL");
  signal.addEventListener("abort", kill);
  try {
    signal.throwIfAborted();
    await ask({ address, tls: { ...tls, passphrase: tpm.keyAuth } });
  } catch (error) {
    kill();
    throw error;
  } finally {
    signal.removeEventListener("abort", kill);
    await rm(folder, { recursive: true, force: true });
  }
  return {
    isOpen: () => child.connected,
    send: (frames) => ask({ frames }),
    close: () => child.connected && child.disconnect(),
  };
}

/** The child's side. It ends when its parent lets go of it, or dies. */
export function serveTpmConnection(): void {
  let connection: Connection | undefined;
  const reply = (answer: FromChild): void => void process.send?.(answer);
  process.on("SIGINT", () => {});
  process.on("disconnect", () => (connection ? connection.close() : process.exit(0)));
  process.on("message", async (request: ToChild) => {
    try {
      if ("frames" in request) await connection?.send(request.frames, () => {});
      else connection = await connectStream(request.address, request.tls, NEVER);
      reply({});
    } catch (error) {
      reply({ failure: `with the key in the TPM: ${messageOf(error)}` });
    }
  });
}

/** The parent keeps the time, and kills the child. */
const NEVER = new AbortController().signal;

function environmentFor({ path, ownerAuth }: TpmOptions): NodeJS.ProcessEnv {
  const environment = { ...process.env };
  if (path) {
    environment.TPM2OPENSSL_TCTI = `${statSync(path).isSocket() ? "swtpm:path=" : "device:"}${path}`;
  }
  if (ownerAuth) environment.TPM2OPENSSL_PARENT_AUTH = ownerAuth;
  return environment;
}

function opensslConfig(): string {
  const libraries = ["/usr/lib64", "/usr/lib", "/usr/local/lib"];
  libraries.push(...readdirSync("/usr/lib").map((name) => join("/usr/lib", name)));
  const provider = [process.env.OPENSSL_MODULES, ...libraries.map((at) => join(at, "ossl-modules"))]
    .flatMap((folder) => (folder ? join(folder, "tpm2.so") : []))
    .find((path) => existsSync(path));
  if (!provider) throw new Error("OpenSSL's tpm2 provider is missing; install tpm2-openssl");

  return `nodejs_conf = node
[node]
providers = providers
alg_section = algorithms
[providers]
default = default_provider
tpm2 = tpm2_provider
[default_provider]
activate = 1
[tpm2_provider]
module = ${provider}
activate = 1
[algorithms]
default_properties = ?tpm2.signature=yes
`;
}
