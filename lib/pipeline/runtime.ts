import { messageOf } from "@/lib/errors/user-error";
import { SECOND_MS } from "@/lib/time/duration";
import { checkPipeline, scopeOf } from "./check";
import type { Surroundings } from "./component";
import type { Environment } from "./functions";
import type { Declarations } from "./graph";
import { Slot } from "./slot";
import type { ComponentStatus } from "./status";
import { locatorOf, type Problem } from "./syntax/problem";
import { isSameValue } from "./values";

const RETRY_MS = 5 * SECOND_MS;

/** Runs one pipeline after another, and changes only what differs between them. */
export class Runtime {
  private locate = locatorOf("");
  private declarations: Declarations = new Map();
  /** In the order of `declarations`: receivers before their senders. */
  private slots = new Map<string, Slot>();
  private lastChange: Promise<unknown> = Promise.resolve();
  private readonly retryTimer = setInterval(() => this.retryFaulty(), RETRY_MS).unref();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly environment: Environment,
  ) {}

  check(text: string): Problem[] {
    return checkPipeline(text, this.environment).problems;
  }

  /** If there is an error among the problems, nothing has changed. */
  load(text: string): Promise<Problem[]> {
    return this.inTurn(async () => {
      const { declarations, problems } = checkPipeline(text, this.environment);
      if (declarations) await this.switchTo(text, declarations);
      return problems;
    });
  }

  status(): ComponentStatus[] {
    const lineOf = (offset: number): number => this.locate(offset).line;
    const statuses = [...this.slots.values()].map((slot) => {
      const receivers = slot.declaration.uses.filter(
        ({ id, exportName }) => this.declarations.get(id)?.component.inlet?.name === exportName,
      );
      return { ...slot.status(lineOf), sendsTo: [...new Set(receivers.map(({ id }) => id))] };
    });
    return statuses.sort((a, b) => a.line - b.line);
  }

  stop(): Promise<void> {
    clearInterval(this.retryTimer);
    return this.inTurn(() => this.switchTo("", new Map()));
  }

  private async switchTo(text: string, declarations: Declarations): Promise<void> {
    // Senders go first: a port is then free for its new owner, and a queue gets their last lines.
    const removed = [...this.slots.values()]
      .filter(({ declaration }) => !declarations.has(declaration.id))
      .reverse();
    const takesData = (slot: Slot): boolean => slot.declaration.component.inlet !== undefined;
    for (const slot of removed.filter((each) => !takesData(each))) await slot.remove();

    const slots = new Map<string, Slot>();
    for (const [id, declaration] of declarations) {
      const slot =
        this.slots.get(id) ?? new Slot(declaration, this.surroundings, () => this.spread(id));
      slot.declaration = declaration;
      slots.set(id, slot);
    }
    this.locate = locatorOf(text);
    this.declarations = declarations;
    this.slots = slots;
    await this.refresh(() => true);

    for (const slot of removed.filter(takesData)) await slot.remove();
  }

  /** Evaluates again whatever uses a component's exports. */
  private spread(id: string): void {
    this.refreshSoon(({ declaration }) => declaration.uses.some((used) => used.id === id));
  }

  /** A file or a folder that was missing may be there by now. */
  private retryFaulty(): void {
    this.refreshSoon((slot) => slot.hasFault);
  }

  private refreshSoon(isDue: (slot: Slot) => boolean): void {
    this.inTurn(() => this.refresh(isDue)).catch((error: unknown) =>
      this.surroundings.logger.error(`cannot evaluate the pipeline: ${messageOf(error)}`),
    );
  }

  /** Refreshes the slots that are due, and those that use an export which changes by that. */
  private async refresh(isDue: (slot: Slot) => boolean): Promise<void> {
    const scope = scopeOf(this.declarations, this.environment, (id, name) =>
      this.slots.get(id)?.exports.get(name),
    );
    const changed = new Set<string>();
    for (const [id, slot] of this.slots) {
      if (!isDue(slot) && !slot.declaration.uses.some((used) => changed.has(used.id))) continue;
      const before = [...slot.exports.values()];
      await slot.refresh(scope);
      if (!isSameValue(before, [...slot.exports.values()])) changed.add(id);
    }
  }

  private inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    const result = this.lastChange.then(change);
    this.lastChange = result.catch(() => {});
    return result;
  }
}
