import { createSocket } from "node:dgram";
import { once } from "node:events";
import {
  createServer as createHttpServer,
  type IncomingMessage,
  type ServerResponse,
} from "node:http";
import { connect, createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { createServer as createTlsServer, type TlsOptions } from "node:tls";
import { uncompressSync } from "snappy";
import { expect, onTestFinished } from "vitest";
import { recordingLogger, scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { readLogFilter } from "@/lib/logs/filter";
import { LokiPushMessage } from "../push/loki-batch";
import { createPipelineService } from "../service";
import { describeProblem, isError } from "../syntax/problem";

export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: 20_000, interval: 10 });
}

/** Runs a pipeline in this process until the present test ends. */
export async function runPipeline(text: string, environment = {}, directory = scratchFolder()) {
  const { logger, messages } = recordingLogger();
  const { requests, stop } = createPipelineService({ directory, environment }, Date.now, logger);
  onTestFinished(async () => stop());

  const status = (id: string) => requests.status().find((each) => each.id.endsWith(id))!;
  const pipeline = {
    ...requests,
    stop,
    logged: messages,
    statusOf: status,
    figure: (id: string, title: string) =>
      status(id).metrics.find((each) => each.title === title)?.value,
    /** Of the first source. */
    port: (listener = 0) =>
      Number(
        requests
          .status()
          .flatMap(({ listeners = [] }) => listeners)
          [listener].address.split(":")
          .at(-1),
      ),
    tail: async (query = "") =>
      (await requests.recentLogs(readLogFilter(new URLSearchParams(query)), 1000)).entries,
    async reload(newText: string) {
      expect((await requests.load(newText)).filter(isError).map(describeProblem)).toEqual([]);
    },
  };
  await pipeline.reload(text);
  return pipeline;
}

export async function sendTcp(port: number, bytes: string | Buffer): Promise<void> {
  await once(connect(port, "127.0.0.1").end(bytes).resume(), "close");
}

export async function sendUdp(port: number, bytes: string | Buffer): Promise<void> {
  const socket = createSocket("udp4");
  await new Promise((resolve) => socket.send(bytes, port, "127.0.0.1", resolve));
  socket.close();
}

/** Listens on loopback until the present test ends. */
export async function listen(server: Server, port = 0): Promise<number> {
  const sockets: Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}

/** Collects what is sent to it over TCP or TLS. */
export async function startCollector(options: { tls?: TlsOptions; port?: number } = {}) {
  const collector = {
    text: "",
    port: 0,
    sockets: [] as Socket[],
    lines: () => collector.text.split("\n").slice(0, -1),
  };
  function collect(socket: Socket) {
    collector.sockets.push(socket);
    socket
      .setEncoding("utf8")
      .on("data", (text) => (collector.text += text))
      .on("error", () => {});
  }
  const server = options.tls ? createTlsServer(options.tls, collect) : createServer(collect);
  collector.port = await listen(server, options.port);
  return collector;
}

export type Seen = Pick<IncomingMessage, "method" | "url" | "headers"> & { body: Buffer };

export async function startHttp(answer: (request: Seen, response: ServerResponse) => unknown) {
  const requests: Seen[] = [];
  const server = createHttpServer(async (request, response) => {
    const { method, url, headers } = request;
    const seen = { method, url, headers, body: await buffer(request) };
    requests.push(seen);
    answer(seen, response);
  });
  const host = `127.0.0.1:${await listen(server)}`;
  return { server, host, url: `http://${host}`, requests };
}

/** Speaks Loki's push protocol. It answers with the given statuses first, and then with 204. */
export async function startLoki(statuses: number[] = []) {
  const entries: Array<{ stream: string; line: string; time: string; tenant?: string }> = [];
  const http = await startHttp(({ body, headers }, response) => {
    const status = statuses.shift() ?? 204;
    const push = LokiPushMessage.toObject(LokiPushMessage.decode(uncompressSync(body) as Buffer), {
      longs: String,
      defaults: true,
    });
    for (const stream of status === 204 ? push.streams : []) {
      for (const { line, timestamp } of stream.entries) {
        const time = `${timestamp.seconds}.${String(timestamp.nanos).padStart(9, "0")}`;
        entries.push({
          stream: stream.labels,
          line,
          time,
          tenant: headers["x-scope-orgid"] as string,
        });
      }
    }
    response.writeHead(status).end();
  });
  return { ...http, entries };
}
