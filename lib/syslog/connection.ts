import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, isIP, isIPv6, type Socket } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { connect as connectTls, type ConnectionOptions } from "node:tls";
import type { Address } from "@/lib/network/address";

const KEEP_ALIVE_MS = 30_000;
const VERDICT_WAIT_MS = 250;

/** A way to a syslog receiver. */
export interface Connection {
  isOpen(): boolean;
  /**
   * Resolves once the system has taken every frame; syslog has no acknowledgement.
   * `onSent` hears of frames that need not be sent again should a later one fail.
   */
  send(frames: readonly string[], onSent: (count: number) => void): Promise<void>;
  close(): void;
}

export async function connectStream(
  address: Address,
  tls: ConnectionOptions | undefined,
  signal: AbortSignal,
): Promise<Connection> {
  const servername = tls?.servername ?? (isIP(address.host) ? undefined : address.host);
  const socket: Socket = tls ? connectTls({ ...address, ...tls, servername }) : connect(address);
  let failure: Error | undefined;
  socket.on("error", (error) => (failure = error));
  // Reading is how we learn that the receiver has closed its end.
  socket.resume();

  try {
    await once(socket, tls ? "secureConnect" : "connect", { signal });
    if (tls) await untilAccepted(socket, signal);
  } catch (error) {
    socket.destroy();
    throw error;
  }
  socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true);

  return {
    isOpen: () => socket.writable && socket.readable,
    send: (frames) =>
      new Promise((resolve, reject) => {
        const text = frames.join("");
        // For ASCII the two are the same, and Latin-1 is a plain copy.
        const encoding = Buffer.byteLength(text) === text.length ? "latin1" : "utf8";
        socket.write(text, encoding, (error) => {
          if (!error && !socket.destroyed) resolve();
          else reject(failure ?? error ?? new Error("the connection was closed"));
        });
      }),
    close: () => (socket.writableLength > 0 ? socket.destroy() : socket.destroySoon()),
  };
}

/** In TLS 1.3 a server judges our certificate after we are done, and what we sent by then is lost. */
async function untilAccepted(socket: Socket, signal: AbortSignal): Promise<void> {
  await Promise.race([once(socket, "session", { signal }), sleep(VERDICT_WAIT_MS)]);
  // Node tells of a session from within OpenSSL's read, and a write from there garbles the stream.
  await nextTurn();
}

export async function connectDatagrams(address: Address, signal: AbortSignal): Promise<Connection> {
  const socket = createSocket(isIPv6(address.host) ? "udp6" : "udp4");
  let isOpen = true;
  let failure: Error | undefined;
  socket.on("error", (error) => (failure = error));
  function close(): void {
    if (isOpen) socket.close();
    isOpen = false;
  }

  try {
    socket.connect(address.port, address.host);
    await once(socket, "connect", { signal });
  } catch (error) {
    close();
    throw error;
  }

  return {
    isOpen: () => isOpen,
    async send(frames, onSent) {
      for (const frame of frames) {
        // The system tells of a closed port only after a datagram has bounced.
        if (failure) throw failure;
        await new Promise<void>((resolve, reject) => {
          socket.send(frame, (error) => (error ? reject(error) : resolve()));
        });
        onSent(1);
      }
    },
    close,
  };
}
