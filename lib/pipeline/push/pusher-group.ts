import { showUrl } from "@/lib/http-client/responses";
import type { Context } from "../component";
import { count, trouble, type Report } from "../status";
import { untilAll } from "../timing";
import { TroubleNote } from "../trouble-note";
import { Pusher, type Push, type PushCounts, type PushOptions } from "./pusher";

export interface PushState extends PushCounts {
  /** What each endpoint of an earlier instance could not send. */
  inherited: Array<{ url: string; pushes: Push[] }>;
}

export function newPushState(): PushState {
  return { sent: 0, retries: 0, rejected: 0, givenUp: 0, inherited: [] };
}

/** The endpoints of one writing component. */
export class PusherGroup {
  readonly pushers: Pusher[];
  private readonly note: TroubleNote;

  constructor(
    private readonly endpoints: Array<PushOptions & { name: string | undefined }>,
    private readonly context: Context<PushState>,
  ) {
    const { kept } = context;
    this.note = new TroubleNote(context);
    this.pushers = endpoints.map((endpoint) => new Pusher(endpoint, kept, this.note));

    const inherited = kept.inherited.splice(0);
    for (const { url, pushes } of inherited) {
      // With one endpoint before and after, a new URL is a correction.
      const isOnlyOne = inherited.length === 1 && endpoints.length === 1;
      const heir = this.pushers[isOnlyOne ? 0 : endpoints.findIndex((each) => each.url === url)];
      for (const push of pushes) {
        if (heir) heir.add(push);
        else kept.givenUp += push.items;
      }
    }
  }

  room(): Promise<void> | undefined {
    return untilAll(this.pushers.map((pusher) => pusher.room()));
  }

  async stop(isFinal: boolean): Promise<void> {
    const left = await Promise.all(this.pushers.map((pusher) => pusher.stop()));
    this.context.kept.inherited = left.map((pushes, at) => ({
      url: this.endpoints[at].url,
      pushes,
    }));
    const lost = left.flat().reduce((sum, { items }) => sum + items, 0);
    if (isFinal && lost > 0) this.context.logger.warn(`stopped with ${lost} unsent`);
  }

  /** The metrics are named as in `loki_write_sent_entries_total`. */
  report(prefix: string, items: string): Report {
    const { kept } = this.context;
    const queued = this.pushers.reduce((sum, pusher) => sum + pusher.queuedItems, 0);
    const dropped = `${prefix}_dropped_${items}_total`;
    return {
      warning: this.pushers.find((pusher) => pusher.failure)?.failure ?? this.note.recent,
      details: this.endpoints.map(({ name, url }) => [name ?? "Endpoint", showUrl(url)]),
      metrics: [
        count(`${prefix}_sent_${items}_total`, "Sent", kept.sent),
        count(`${prefix}_pending_${items}`, "Queued", queued),
        count(`${prefix}_batch_retries_total`, "Retried", kept.retries),
        trouble(dropped, "Rejected", kept.rejected, "rejected"),
        trouble(dropped, "Given up", kept.givenUp, "retries_exhausted"),
      ],
    };
  }
}
