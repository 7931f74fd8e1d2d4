import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { connect as connectTls, type TlsOptions } from "node:tls";
import { describe, expect, it, onTestFinished } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { eventually, sendUdp } from "@/lib/pipeline/testing/harness";
import type { Intake } from "./listener";
import { listenOnTcp } from "./tcp-listener";
import { Authority } from "./testing/certificates";
import { listenOnUdp } from "./udp-listener";

const OPTIONS = {
  address: { host: "127.0.0.1", port: 0 },
  maxMessageBytes: 100,
  idleTimeoutMs: 60_000,
  tls: undefined,
};

/** After the line "full", a flush never ends. */
function recordingIntake() {
  const heard: string[] = [];
  const intake: Intake = {
    meet: () => undefined,
    take: (line) => heard.push(line),
    endArrival: () => heard.push("(end)"),
    flush: () => (heard.at(-1) === "full" ? new Promise(() => {}) : undefined),
    countOverflow() {},
    reportTrouble() {},
  };
  return { heard, intake };
}

function serverTls(): TlsOptions {
  const { cert, key } = new Authority(scratchFolder()).issue("server");
  return { cert: readFileSync(cert), key: readFileSync(key) };
}

describe.each(["TCP", "TLS"])("a %s listener at its limit", (transport) => {
  it("closes the longest silent connection, and none that it holds back itself", async () => {
    const { heard, intake } = recordingIntake();
    const tls = transport === "TLS" ? serverTls() : undefined;
    const listener = await listenOnTcp({ ...OPTIONS, tls }, intake, 3);
    onTestFinished(listener.close);
    const address = { host: "127.0.0.1", port: listener.port, rejectUnauthorized: false };
    async function say(
      line: string,
      socket: Socket = tls ? connectTls(address) : connect(address),
    ) {
      socket
        .on("error", () => {})
        .resume()
        .write(`${line}\n`);
      await eventually(() => heard).toContain(line);
      return socket;
    }

    const held = await say("full");
    const busy = await say("first");
    const silent = await say("once");
    await say("again", busy);
    const newcomer = await say("new");
    await eventually(() => silent.destroyed).toBe(true);
    expect([held, busy, newcomer].map((socket) => socket.destroyed)).toEqual([false, false, false]);
    expect(listener.countConnections()).toBe(3);
  });
});

it("closes a connection that never starts its TLS handshake at the idle timeout", async () => {
  const options = { ...OPTIONS, idleTimeoutMs: 50, tls: serverTls() };
  const listener = await listenOnTcp(options, recordingIntake().intake);
  onTestFinished(listener.close);
  await once(connect(listener.port, "127.0.0.1").resume(), "close");
  await eventually(listener.countConnections).toBe(0);
});

it("ends the arrival of each datagram that has to wait, so that it keeps its own time", async () => {
  const { heard, intake } = recordingIntake();
  const listener = await listenOnUdp(OPTIONS, intake);
  onTestFinished(listener.close);
  await sendUdp(listener.port, "full");
  await eventually(() => heard).toEqual(["full"]);
  await sendUdp(listener.port, "later");
  await eventually(() => heard).toEqual(["full", "later", "(end)"]);
});
