import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Socket } from "node:net";

/**
 * Caps a server's connections. A newcomer takes the place of the one that has been idle longest,
 * where `maxConnections` would let idle ones lock everyone else out.
 */
export function limitConnections(server: Server, limit: number): void {
  const open = new Map<string, Socket>();
  /** Those with no request in progress, longest first. */
  const idle = new Set<Socket>();
  let count = 0;

  server.on("connection", (socket: Socket) => {
    const ends = endsOf(socket);
    open.set(ends, socket);
    idle.add(socket);
    socket.once("close", () => {
      count--;
      idle.delete(socket);
      if (open.get(ends) === socket) open.delete(ends);
    });
    if (++count <= limit) return;
    const [longestIdle] = idle;
    idle.delete(longestIdle);
    longestIdle.destroy();
  });

  server.on("request", (request: IncomingMessage, response: ServerResponse) => {
    const socket = open.get(endsOf(request.socket));
    if (!socket) return;
    idle.delete(socket);
    response.once("close", () => socket.destroyed || idle.add(socket));
  });
}

/** Under TLS, a request's socket is another object than its connection's, but has the same ends. */
function endsOf({ localAddress, remoteAddress, remotePort }: Socket): string {
  return `${localAddress} ${remoteAddress} ${remotePort}`;
}
