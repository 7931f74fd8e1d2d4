import { messageOf } from "@/lib/errors/user-error";
import type { Context, Instance, Surroundings } from "./component";
import { decode, isComplete } from "./decode";
import type { Scope } from "./evaluate";
import type { Declaration } from "./graph";
import type { Receiver } from "./signals";
import type { ComponentStatus } from "./status";
import { isError, type Finding } from "./syntax/problem";
import { isSameValue, type Value } from "./values";

/** A component's place in the running pipeline. It outlasts the instances that fill it. */
export class Slot implements Receiver<unknown> {
  readonly exports = new Map<string, Value>();
  private readonly context: Context<unknown>;
  private instance: Instance<unknown, unknown> | undefined;
  /** The arguments that the instance runs with. */
  private given: Value | undefined;
  private updatedAtMs: number | undefined;
  private awaited: string | undefined;
  private fault: Finding | undefined;
  private isRemoved = false;
  private readonly waitingSenders: Array<() => void> = [];

  constructor(
    public declaration: Declaration,
    surroundings: Surroundings,
    onPublish: () => void,
  ) {
    const { id, component } = declaration;
    this.context = {
      ...surroundings,
      id,
      logger: surroundings.logger.child({ component: id }),
      kept: component.keep(),
      publish: (name, value) => {
        const earlier = this.exports.get(name);
        if (earlier !== undefined && isSameValue(earlier, value)) return;
        this.exports.set(name, value);
        onPublish();
      },
    };
    if (component.inlet) this.exports.set(component.inlet.name, component.inlet.kind.wrap(this));
  }

  get hasFault(): boolean {
    return this.fault !== undefined;
  }

  /** While there is no instance, senders wait for one. */
  receive(batch: unknown): Promise<void> | undefined {
    if (this.instance || this.isRemoved) return this.instance?.receive?.(batch);
    return new Promise((resolve) => this.waitingSenders.push(() => resolve(this.receive(batch))));
  }

  /** Evaluates the arguments, and acts if they have changed. With bad ones, the old ones stay. */
  async refresh(scope: Scope): Promise<void> {
    const { block, component } = this.declaration;
    const decoded = decode(block, component.shape, scope);
    this.awaited = decoded.awaited;
    this.fault = decoded.findings.find(isError);
    if (!isComplete(decoded)) return;
    if (this.given !== undefined && isSameValue(this.given, decoded.given)) return;

    this.given = undefined;
    try {
      await this.run(decoded.args);
    } catch (error) {
      this.fault = { severity: "error", span: block, message: `cannot start: ${messageOf(error)}` };
      return;
    }
    this.given = decoded.given;
    this.updatedAtMs = this.context.clock();
    const { derived } = component;
    if (derived) this.exports.set(derived.name, derived.of(decoded.args, this.context));
  }

  async remove(): Promise<void> {
    this.isRemoved = true;
    await this.stopInstance(true);
    this.releaseSenders();
  }

  status(lineOf: (offset: number) => number): Omit<ComponentStatus, "sendsTo"> {
    const { id, block, component } = this.declaration;
    const report = this.instance?.report() ?? { metrics: [] };
    const base = { ...report, id, line: lineOf(block.start), updatedAtMs: this.updatedAtMs };
    if (this.fault) {
      const problem = `line ${lineOf(this.fault.span.start)}: ${this.fault.message}`;
      return { ...base, health: "unhealthy", problem };
    }
    if (this.awaited) return { ...base, health: "waiting", problem: `waits for ${this.awaited}` };
    if (!this.instance) return { ...base, health: "waiting", problem: "is starting" };
    if (report.problem) return { ...base, health: "unhealthy" };
    if (component.published && !this.exports.has(component.published)) {
      return { ...base, health: "waiting", problem: `has no ${component.published} yet` };
    }
    return { ...base, health: "healthy" };
  }

  private async run(args: unknown): Promise<void> {
    if (this.instance?.update) return this.instance.update(args);
    await this.stopInstance(false);
    this.instance = await this.declaration.component.start(args, this.context);
    this.releaseSenders();
  }

  private async stopInstance(isFinal: boolean): Promise<void> {
    const { instance } = this;
    this.instance = undefined;
    try {
      await instance?.stop?.(isFinal);
    } catch (error) {
      this.context.logger.error(`did not stop cleanly: ${messageOf(error)}`);
    }
  }

  private releaseSenders(): void {
    for (const release of this.waitingSenders.splice(0)) release();
  }
}
