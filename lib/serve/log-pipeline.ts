import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Logger } from "pino";
import type { Database } from "@/lib/db/database";
import type { SyslogContract } from "@/lib/dispatch/contracts";
import { unlessDown, Worker } from "@/lib/dispatch/worker";
import { messageOf, UserError } from "@/lib/errors/user-error";
import type { TailPage } from "@/lib/logs/entry";
import type { LogFilter } from "@/lib/logs/filter";
import { formatAddress, type Address } from "@/lib/network/address";
import {
  findStandIn,
  maskSecrets,
  unmaskSecrets,
  versionsBehind,
} from "@/lib/pipeline/secret-mask";
import type { PipelineStatus } from "@/lib/pipeline/status";
import { describeProblem, isError, problemsOf, type Problem } from "@/lib/pipeline/syntax/problem";
import { readPipeline, type StoredPipeline } from "@/lib/pipeline/version-store";
import { describeSetting, variableOf, type Settings } from "@/lib/settings/table";
import * as types from "@/lib/settings/value-types";
import { decodeText } from "@/lib/text/decode-text";
import type { Clock } from "@/lib/time/clock";
import { SECOND_MS } from "@/lib/time/duration";

const FILE_POLL_MS = SECOND_MS;
const RETRY_EVERY_POLLS = 5;

interface Options {
  settings: Settings;
  db: Database;
  clock: Clock;
  logger: Logger;
}

/** The pipeline as an admin reads it, with stand-ins for its secrets. */
export interface PipelineSource extends StoredPipeline {
  /** Set if it comes from a file, and so cannot be changed here. */
  file: string | undefined;
}

/** The syslog worker as the web process sees it: kept running the stored pipeline, or the file. */
export class LogPipeline {
  readonly worker: Worker<SyslogContract>;
  /** The text that should be running. */
  private text = "";
  /** The last that the worker accepted, which a restarted worker falls back on. */
  private goodText: string | undefined;
  private problems: Problem[] = [];
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: Options) {
    const { settings, logger } = options;
    this.worker = new Worker<SyslogContract>({
      name: "syslog",
      logger,
      config: () => ({
        directory: join(settings.dataDir, "pipeline"),
        environment: { [variableOf("syslogAddr")]: formatAddress(settings.syslogAddr) },
      }),
      events: {},
      afterStart: () => this.inTurn(() => this.resume()),
    });
  }

  /** A bad file stops the start. A bad stored pipeline does not, or nobody could mend it. */
  async start(): Promise<void> {
    const { settings, db } = this.options;
    const file = settings.pipeline;
    this.text = file ? await readPipelineFile(file) : (await latest(db)).text;
    await this.worker.supervisor.start();
    const error = this.problems.find(isError);
    if (file && error) throw new UserError(`${file}, ${describeProblem(error)}`);
  }

  async read(version?: number): Promise<PipelineSource> {
    const { settings, db } = this.options;
    const file = version === undefined ? settings.pipeline : undefined;
    const stored = file
      ? { version: 0, author: undefined, atMs: undefined, text: this.text }
      : await readPipeline(db, version);
    if (!stored) throw new UserError(`the pipeline has no version ${version}`, 404);
    return { ...stored, text: maskSecrets(stored.text, stored.version), file };
  }

  async status(): Promise<PipelineStatus> {
    return { components: await this.worker.ask("status"), problems: this.problems };
  }

  /** Where a sender on this machine can reach the pipeline over plain TCP. */
  async findTcpListener(): Promise<Address | undefined> {
    const listeners = (await this.worker.ask("status")).flatMap(({ listeners = [] }) => listeners);
    const found = listeners.find(({ protocol, isRunning }) => isRunning && protocol === "tcp");
    return found && types.address.parse(found.address);
  }

  /** Undefined while the worker is down. */
  logsAfter(cursor: string, filter: LogFilter): Promise<TailPage | undefined> {
    return unlessDown(this.worker.ask("logsAfter", cursor, filter));
  }

  async check(masked: string): Promise<Problem[]> {
    const text = await this.unmask(masked);
    return strayStandIns(text) ?? this.worker.ask("check", text);
  }

  /** Runs and stores a new version. `basedOn` is the version that the author saw, if that matters. */
  save(masked: string, author: string, basedOn: number | undefined): Promise<PipelineSource> {
    const { settings, db, clock } = this.options;
    return this.inTurn(async () => {
      if (settings.pipeline) {
        const setting = describeSetting("pipeline");
        throw new UserError(`the pipeline comes from a file; edit that, or unset ${setting}`, 409);
      }
      const current = await latest(db);
      if (basedOn !== undefined && basedOn !== current.version) {
        const change = `${current.author ?? "someone"} has saved version ${current.version} since`;
        throw new UserError(`${change}; read the pipeline again`, 412);
      }
      const errors = (await this.check(masked)).filter(isError);
      if (errors.length > 0) throw new UserError(errors.map(describeProblem).join("\n"));

      const text = await this.unmask(masked);
      if (text !== current.text) {
        const version = current.version + 1;
        await db.pipelineVersion.create({
          data: { version, author, createdAt: new Date(clock()), text },
        });
      }
      this.text = text;
      // A worker that is down gets it as it starts.
      await unlessDown(this.load());
      return this.read();
    });
  }

  private async unmask(text: string): Promise<string> {
    const stored = new Map<number, string>();
    for (const version of versionsBehind(text)) {
      const found = await readPipeline(this.options.db, version);
      if (found) stored.set(version, found.text);
    }
    return unmaskSecrets(text, stored);
  }

  private async resume(): Promise<void> {
    await this.load();
    if (this.goodText !== undefined && this.goodText !== this.text) {
      await this.worker.ask("load", this.goodText);
    }
  }

  private async load(): Promise<void> {
    const known = this.problems.map(describeProblem);
    this.problems = await this.worker.ask("load", this.text);
    if (!this.problems.some(isError)) this.goodText = this.text;
    for (const problem of this.problems.map(describeProblem)) {
      if (!known.includes(problem)) this.options.logger.warn(`the pipeline, ${problem}`);
    }
  }

  private async readWantedText(): Promise<string> {
    const { settings, db } = this.options;
    if (settings.pipeline) return readPipelineFile(settings.pipeline);
    return settings.kafkaBrokers ? (await latest(db)).text : this.text;
  }

  /** Follows the file or the other nodes, and tries a refused text again, as what it lacked may be there by now. */
  watch(): () => void {
    const { logger } = this.options;
    let polls = 0;
    let lastSeen = this.text;
    let lastFailure = "";

    const poll = async (): Promise<void> => {
      const seen = await this.readWantedText();
      // A file counts once it reads the same twice, so that a half-written one is passed over.
      const hasChanged = seen !== this.text && seen === lastSeen;
      lastSeen = seen;
      if (hasChanged) this.text = seen;
      const isRetryDue = ++polls % RETRY_EVERY_POLLS === 0 && this.problems.some(isError);
      if (hasChanged || isRetryDue) await unlessDown(this.load());
      lastFailure = "";
    };
    const timer = setInterval(() => {
      this.inTurn(poll).catch((error: unknown) => {
        if (messageOf(error) !== lastFailure) logger.warn((lastFailure = messageOf(error)));
      });
    }, FILE_POLL_MS);
    return () => clearInterval(timer);
  }

  private inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.lastChange.then(change);
    this.lastChange = result.catch(() => {});
    return result;
  }
}

async function latest(db: Database): Promise<StoredPipeline> {
  return (await readPipeline(db)) as StoredPipeline;
}

async function readPipelineFile(path: string): Promise<string> {
  try {
    return decodeText(await readFile(path));
  } catch (error) {
    throw new UserError(`cannot read the pipeline ${path}: ${messageOf(error)}`);
  }
}

function strayStandIns(text: string): Problem[] | undefined {
  const start = findStandIn(text);
  if (start < 0) return undefined;
  const span = { start, end: text.indexOf(")", start) + 1 };
  const message = "this stands for no secret that belongs here; write the secret itself";
  return problemsOf(text, [{ severity: "error", span, message }]);
}
