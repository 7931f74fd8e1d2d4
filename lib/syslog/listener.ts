import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer, isIPv6, type AddressInfo, type Socket } from "node:net";
import { createServer as createTlsServer, type TlsOptions } from "node:tls";
import { messageOf } from "@/lib/errors/user-error";
import type { Address } from "@/lib/network/address";
import { splitDatagram, StreamFramer } from "./framer";

const MAX_CONNECTIONS = 10_000;
const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;
/** Datagrams cannot be pushed back, so this many may wait for a receiver that is full. */
const MAX_WAITING_DATAGRAMS = 10_000;

/** What a listener hands its messages to. A promise asks it to wait. */
export interface Intake {
  meet(peer: string): Promise<void> | undefined;
  take(line: string, wasCut: boolean, peer: string): void;
  /** Passes on all that was taken. */
  flush(): Promise<void> | undefined;
  countOverflow(): void;
  reportTrouble(message: string): void;
}

export interface ListenerOptions {
  address: Address;
  maxMessageBytes: number;
  idleTimeoutMs: number;
  tls: TlsOptions | undefined;
}

export interface Listener {
  port: number;
  countConnections(): number;
  close(): Promise<void>;
}

export async function listenOnTcp(options: ListenerOptions, intake: Intake): Promise<Listener> {
  const onConnection = (socket: Socket): void => readConnection(socket, options, intake);
  const server = options.tls
    ? createTlsServer(options.tls, onConnection).on("tlsClientError", (error, socket) => {
        const cause = socket.authorizationError ?? (error as { reason?: string }).reason;
        intake.reportTrouble(`a TLS handshake failed: ${cause ?? error.message}`);
        socket.destroy();
      })
    : createServer(onConnection);
  server.maxConnections = MAX_CONNECTIONS;

  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
  });
  await once(server.listen(options.address), "listening");
  server.on("error", (error) => intake.reportTrouble(messageOf(error)));

  return {
    port: (server.address() as AddressInfo).port,
    countConnections: () => sockets.size,
    async close() {
      const closed = [...sockets, server].map(
        (emitter) => new Promise((resolve) => emitter.once("close", resolve)),
      );
      server.close();
      for (const socket of sockets) socket.destroy();
      await Promise.all(closed);
    },
  };
}

function readConnection(socket: Socket, options: ListenerOptions, intake: Intake): void {
  const peer = plainAddress(socket.remoteAddress ?? "");
  const framer = new StreamFramer(options.maxMessageBytes, (line, wasCut) =>
    intake.take(line, wasCut, peer),
  );

  function holdUntil(ready: Promise<void> | undefined): void {
    if (!ready) return;
    // Our own push-back is not the sender's idleness.
    socket.pause().setTimeout(0);
    void ready.then(() => socket.resume().setTimeout(options.idleTimeoutMs));
  }

  socket.setTimeout(options.idleTimeoutMs);
  socket.on("timeout", () => socket.destroy());
  // A reset is how many senders say goodbye, and "close" follows it.
  socket.on("error", () => {});
  socket.on("data", (chunk: Buffer) => {
    framer.push(chunk);
    holdUntil(intake.flush());
  });
  socket.on("close", () => {
    framer.end();
    void intake.flush();
  });
  holdUntil(intake.meet(peer));
}

export async function listenOnUdp(options: ListenerOptions, intake: Intake): Promise<Listener> {
  const { host, port } = options.address;
  const socket = createSocket({
    type: isIPv6(host) ? "udp6" : "udp4",
    recvBufferSize: RECEIVE_BUFFER_BYTES,
  });
  let waiting = 0;
  let unflushed = 0;
  let flushing: Promise<void> | undefined;

  async function flushWhileAnyWait(): Promise<void> {
    // The datagrams of one turn of the event loop travel together.
    await new Promise(setImmediate);
    while (unflushed > 0) {
      const count = unflushed;
      unflushed = 0;
      await intake.flush();
      waiting -= count;
    }
    flushing = undefined;
  }

  function read(datagram: Buffer, peer: string): void {
    splitDatagram(datagram, options.maxMessageBytes, (line, cut) => intake.take(line, cut, peer));
    unflushed++;
    flushing ??= flushWhileAnyWait();
  }

  socket.on("message", (datagram, { address }) => {
    if (waiting >= MAX_WAITING_DATAGRAMS) return intake.countOverflow();
    waiting++;
    const peer = plainAddress(address);
    const met = intake.meet(peer);
    if (met) void met.then(() => read(datagram, peer));
    else read(datagram, peer);
  });
  try {
    await once(socket.bind(port, host), "listening");
  } catch (error) {
    socket.close();
    throw error;
  }
  socket.on("error", (error) => intake.reportTrouble(messageOf(error)));

  return {
    port: socket.address().port,
    countConnections: () => 0,
    async close() {
      await once(socket.close(), "close");
      void intake.flush();
    },
  };
}

/** A socket on "::" spells an IPv4 peer as "::ffff:192.0.2.1". */
function plainAddress(address: string): string {
  return address.startsWith("::ffff:") ? address.slice("::ffff:".length) : address;
}
