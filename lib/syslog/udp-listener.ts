import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { messageOf } from "@/lib/errors/user-error";
import { splitDatagram } from "./framer";
import { plainAddress, type Intake, type Listener, type ListenerOptions } from "./listener";

const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;
/** Datagrams cannot be pushed back, so this many may wait for a receiver that is full. */
const MAX_WAITING_DATAGRAMS = 10_000;

export async function listenOnUdp(options: ListenerOptions, intake: Intake): Promise<Listener> {
  const { host, port } = options.address;
  const socket = createSocket({
    type: isIPv6(host) ? "udp6" : "udp4",
    recvBufferSize: RECEIVE_BUFFER_BYTES,
  });
  let waiting = 0;
  let unflushed = 0;
  let isFlushing = false;
  let endOfTurn: NodeJS.Immediate | undefined;

  async function flushWhileAnyWait(): Promise<void> {
    isFlushing = true;
    while (unflushed > 0) {
      const count = unflushed;
      unflushed = 0;
      await intake.flush();
      waiting -= count;
    }
    isFlushing = false;
  }

  function read(datagram: Buffer, peer: string): void {
    splitDatagram(datagram, options.maxMessageBytes, (line, cut) => intake.take(line, cut, peer));
    unflushed++;
    // The datagrams of one turn of the event loop travel together.
    endOfTurn ??= setImmediate(() => {
      endOfTurn = undefined;
      if (isFlushing) intake.endArrival();
      else void flushWhileAnyWait();
    });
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
