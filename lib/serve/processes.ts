import { measureResourceUse, type ResourceUse } from "@/lib/dispatch/messages";
import type { ProcessStatus, Supervisor } from "@/lib/dispatch/supervisor";
import { answerWithin } from "@/lib/dispatch/worker";

/** A worker, or the bundled store, which cannot be asked. */
export interface Child {
  supervisor: Supervisor;
  ask?(method: "resourceUse"): Promise<ResourceUse>;
}

/** A process that is down or busy has no figures. */
export type ProcessReport = ProcessStatus & Partial<ResourceUse>;

const BUSY_AFTER_MS = 500;

/** The web process first, then its children. */
export async function reportProcesses(children: readonly Child[]): Promise<ProcessReport[]> {
  const web: ProcessReport = {
    name: "web",
    state: "running",
    pid: process.pid,
    restarts: 0,
    lastFailure: undefined,
    ...measureResourceUse(),
  };
  const reports = children.map(async (child) => {
    const use = child.ask && (await answerWithin(BUSY_AFTER_MS, child.ask("resourceUse")));
    return { ...child.supervisor.status, ...use };
  });
  return [web, ...(await Promise.all(reports))];
}
