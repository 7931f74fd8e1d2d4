import { once } from "node:events";
import { createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { messageOf } from "@/lib/errors/user-error";
import { StreamFramer } from "./framer";
import { plainAddress, type Intake, type Listener, type ListenerOptions } from "./listener";
import { endsOf, OpenConnections } from "./open-connections";

const MAX_CONNECTIONS = 10_000;

export async function listenOnTcp(
  options: ListenerOptions,
  intake: Intake,
  maxConnections = MAX_CONNECTIONS,
): Promise<Listener> {
  const connections = new OpenConnections(maxConnections, () =>
    intake.reportTrouble(
      `a listener is at its ${maxConnections.toLocaleString("en-US")} connections, and closes ` +
        "the longest silent one for each new one; lower idle_timeout, or add a listener",
    ),
  );
  const server = createStreamServer(options, intake, (socket) =>
    readConnection(socket, options, intake, connections),
  );
  server.prependListener("connection", (socket: Socket) => connections.add(socket));
  await once(server.listen(options.address), "listening");
  server.on("error", (error) => intake.reportTrouble(messageOf(error)));

  return {
    port: (server.address() as AddressInfo).port,
    countConnections: () => connections.count,
    async close() {
      const sockets = connections.all;
      const closed = [...sockets, server].map(
        (emitter) => new Promise((resolve) => emitter.once("close", resolve)),
      );
      server.close();
      for (const socket of sockets) socket.destroy();
      await Promise.all(closed);
    },
  };
}

function createStreamServer(
  { tls, idleTimeoutMs }: ListenerOptions,
  intake: Intake,
  onReady: (socket: Socket) => void,
): Server {
  if (!tls) return createServer(onReady);
  const server = createTlsServer({ ...tls, handshakeTimeout: idleTimeoutMs }, onReady);
  return server.on("tlsClientError", (error, socket) => {
    const cause = socket.authorizationError ?? (error as { reason?: string }).reason;
    intake.reportTrouble(`a TLS handshake failed: ${cause ?? error.message}`);
    socket.destroy();
  });
}

function readConnection(
  socket: Socket,
  options: ListenerOptions,
  intake: Intake,
  connections: OpenConnections,
): void {
  const ends = endsOf(socket);
  const peer = plainAddress(socket.remoteAddress ?? "");
  const framer = new StreamFramer(options.maxMessageBytes, (line, wasCut) =>
    intake.take(line, wasCut, peer),
  );

  function readOnWhen(ready: Promise<void> | undefined): void {
    if (!ready) return connections.listenTo(ends);
    // Our own push-back is not the sender's silence.
    socket.pause().setTimeout(0);
    connections.spare(ends);
    void ready.then(() => {
      socket.resume().setTimeout(options.idleTimeoutMs);
      connections.listenTo(ends);
    });
  }

  socket.setTimeout(options.idleTimeoutMs);
  socket.on("timeout", () => socket.destroy());
  // A reset is how many senders say goodbye, and "close" follows it.
  socket.on("error", () => {});
  socket.on("data", (chunk: Buffer) => {
    framer.push(chunk);
    readOnWhen(intake.flush());
  });
  socket.on("close", () => {
    framer.end();
    void intake.flush();
  });
  readOnWhen(intake.meet(peer));
}
