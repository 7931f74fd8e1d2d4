import type { Logger } from "pino";
import type { LogWindow } from "@/lib/logs/window";
import type { Clock } from "@/lib/time/clock";
import type { Shape } from "./schema";
import type { Receiver } from "./signals";
import type { Report } from "./status";
import type { CapsuleKind } from "./types";
import type { Value } from "./values";

/** What all components of a pipeline share. */
export interface Surroundings {
  /** For what outlasts the process. */
  directory: string;
  window: LogWindow;
  clock: Clock;
  logger: Logger;
}

export interface Context<Kept> extends Surroundings {
  /** Its name and label, such as `loki.write.default`. */
  id: string;
  /** Counters and the like, which last while the component is in the pipeline. */
  kept: Kept;
  publish(name: string, value: Value): void;
}

export interface Instance<Args, Batch> extends Partial<Receiver<Batch>> {
  /** Without this, new arguments stop the instance and start another. */
  update?(args: Args): Promise<void> | void;
  /** `isFinal` is false if another instance follows, which can take over what is kept. */
  stop?(isFinal: boolean): Promise<void> | void;
  report(): Report;
}

export interface Component<Args = unknown, Kept = unknown, Batch = unknown> {
  name: string;
  shape: Shape<Args>;
  /** The export through which it takes data. It stays the same when the component restarts. */
  inlet?: { name: string; kind: CapsuleKind<Receiver<Batch>> };
  /** An export that follows from the arguments. */
  derived?: { name: string; of(args: Args, place: { id: string; directory: string }): Value };
  /** An export that it publishes while it runs. */
  published?: string;
  /** A warning about how the rest of the pipeline uses it. */
  advise?(args: Args, usedExports: ReadonlySet<string>): string | undefined;
  keep(): Kept;
  start(args: Args, context: Context<Kept>): Promise<Instance<Args, Batch>> | Instance<Args, Batch>;
}

/** Infers a component's types, and then forgets them: the runtime treats all alike. */
export function defineComponent<Args, Kept, Batch = never>(
  component: Component<Args, Kept, Batch>,
): Component {
  return component as unknown as Component;
}

export function exportNamesOf({ inlet, derived, published }: Component): string[] {
  return [inlet?.name, derived?.name, published].flatMap((name) => name ?? []);
}
