import type { Socket } from "node:net";

/** A listener's connections. Past the limit, a newcomer takes the place of the longest silent one. */
export class OpenConnections {
  private readonly sockets = new Map<string, Socket>();
  /** The ends of those that we are waiting to hear from, longest first. */
  private readonly silent = new Set<string>();

  constructor(
    private readonly limit: number,
    private readonly onEviction: () => void,
  ) {}

  get all(): Socket[] {
    return [...this.sockets.values()];
  }

  get count(): number {
    return this.sockets.size;
  }

  add(socket: Socket): void {
    const ends = endsOf(socket);
    // One with the same ends was reset by its sender, whether or not we have heard of that yet.
    this.close(ends);
    this.sockets.set(ends, socket);
    this.silent.add(ends);
    socket.once("close", () => {
      if (this.sockets.get(ends) === socket) this.close(ends);
    });
    if (this.sockets.size <= this.limit) return;
    const [longestSilent] = this.silent;
    this.close(longestSilent);
    this.onEviction();
  }

  /** Its silence starts now. */
  listenTo(ends: string): void {
    this.silent.delete(ends);
    if (this.sockets.has(ends)) this.silent.add(ends);
  }

  /** We are not reading from it, so it may well have lines on their way. */
  spare(ends: string): void {
    this.silent.delete(ends);
  }

  private close(ends: string): void {
    this.sockets.get(ends)?.destroy();
    this.sockets.delete(ends);
    this.silent.delete(ends);
  }
}

/** Under TLS, the socket that is read is another object than the accepted one, with the same ends. */
export function endsOf({ localAddress, remoteAddress, remotePort }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`;
}
