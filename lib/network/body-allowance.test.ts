import { once } from "node:events";
import { createServer } from "node:http";
import { connect, type AddressInfo } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { BodyAllowance } from "./body-allowance";

const BYTES = 100_000;
const never = () => new Promise<void>(() => {});

/** A request that takes up a whole allowance, of which `sentBytes` have been sent. */
async function arrive(sentBytes) {
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const client = connect((server.address() as AddressInfo).port, "127.0.0.1");
  client.on("error", () => {});
  client.write(`POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${BYTES}\r\n\r\n`);
  client.write(" ".repeat(sentBytes));
  const [request, response] = await once(server, "request");

  const allowance = new BodyAllowance({ maxBodyBytes: BYTES, totalBytes: BYTES });
  const hold = (handle = async () => {}) => allowance.hold(response, handle);
  async function hangUp() {
    const closed = new Promise((resolve) => request.socket.on("close", resolve));
    client.destroy();
    await closed;
  }
  return { request, response, hold, hangUp };
}

test("a body that is cut off stops counting, though its handler never ends", async () => {
  const { hold, hangUp } = await arrive(1);
  void hold(never);
  await expect(hold()).rejects.toMatchObject({ status: 503 });
  await hangUp();
  await expect(hold()).resolves.toBeUndefined();
});

test("so does one whose client left before it was handled", async () => {
  const { hold, hangUp } = await arrive(1);
  await hangUp();
  void hold(never);
  await expect(hold()).resolves.toBeUndefined();
});

test("so does a whole one that has been answered", async () => {
  const { request, response, hold, hangUp } = await arrive(BYTES);
  void hold(never);
  await once(request.resume(), "end");
  response.end();
  await hangUp();
  await expect(hold()).resolves.toBeUndefined();
});

test("one that is still worked on counts for a minute after its client has gone", async () => {
  const { request, hold, hangUp } = await arrive(BYTES);
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  void hold(never);
  await once(request.resume(), "end");
  await hangUp();
  await expect(hold()).rejects.toMatchObject({ status: 503 });
  vi.advanceTimersByTime(60_000);
  await expect(hold()).resolves.toBeUndefined();
});
