import type { Logger } from "pino";
import { isUserError } from "@/lib/errors/user-error";
import { createLogger } from "@/lib/logging/logger";
import { measureResourceUse, toFailure } from "./messages";
import type { FromWorker, ToWorker, WorkerContract } from "./messages";

export interface WorkerContext<Events> {
  logger: Logger;
  emit<Name extends keyof Events & string>(name: Name, payload: Events[Name]): void;
}

export interface WorkerService<Requests> {
  requests: Requests;
  stop(): Promise<void> | void;
}

type Start<Contract extends WorkerContract> = (
  config: Contract["config"],
  context: WorkerContext<Contract["events"]>,
) => Promise<WorkerService<Contract["requests"]>>;

type Handlers = Record<string, (...args: unknown[]) => unknown>;

/** The worker's side of the dispatch: starts the service when told to, and answers for it. */
export function runWorker<Contract extends WorkerContract>(start: Start<Contract>): void {
  // Ctrl-C reaches every process of the terminal, but the parent chooses the order of stopping.
  process.on("SIGINT", () => {});
  // With the parent gone, the next one may take the data folder at any moment, so write no more.
  process.on("disconnect", () => process.exit(1));

  process.once("message", async (message: ToWorker) => {
    if (message.kind !== "start") return;
    const logger = createLogger(message.name, message.logLevel);
    try {
      const service = await start(message.config, {
        logger,
        emit: (name, payload) => send({ kind: "event", name, payload }),
      });
      answerFor(service, logger);
      send({ kind: "ready" });
    } catch (error) {
      send({ kind: "failed", failure: toFailure(error) }, () => process.exit(1));
    }
  });
}

function answerFor(service: WorkerService<object>, logger: Logger): void {
  let stopping: Promise<void> | undefined;
  const stop = (): void => {
    stopping ??= Promise.resolve(service.stop()).then(() => process.exit(0));
  };
  process.on("SIGTERM", stop);

  process.on("message", async (message: ToWorker) => {
    if (message.kind === "stop") stop();
    if (message.kind !== "request") return;
    const { id, method, args } = message;
    try {
      const result =
        method === "resourceUse"
          ? measureResourceUse()
          : await (service.requests as Handlers)[method](...args);
      send({ kind: "reply", id, result });
    } catch (error) {
      if (!isUserError(error)) logger.error({ err: error, method }, "a request failed");
      send({ kind: "reply", id, failure: toFailure(error) });
    }
  });
}

/** A send can only fail if the parent is gone, and then this process is about to exit. */
function send(message: FromWorker, done = (): void => {}): void {
  process.send?.(message, undefined, undefined, done);
}
