import type { ReactNode } from "react";
import { MAX_TAIL_ROWS, type Tail } from "@/app/_client/logs";
import { formatCount } from "@/app/_ui/format";
import { plural } from "@/lib/text/plural";

interface TailFooterProps {
  tail: Tail;
  shown: number;
  isPaused: boolean;
}

export function TailFooter({ tail, shown, isPaused }: TailFooterProps): ReactNode {
  const { dotClass, text } = stateOf(tail, isPaused);
  const missed = (tail.rows ?? []).reduce(
    (sum, row) => sum + ("gap" in row ? row.gap.missed : 0),
    0,
  );
  return (
    <footer className="flex h-8 shrink-0 items-center gap-2 border-t px-3 text-xs text-muted">
      <span aria-hidden className={`size-1.5 shrink-0 rounded-full ${dotClass}`} />
      <span role="status" className="mr-auto truncate font-medium text-ink">
        {text}
      </span>
      {missed > 0 && (
        <span className="text-warning tabular-nums">{formatCount(missed)} missed</span>
      )}
      <span className="shrink-0 tabular-nums">
        {shown === MAX_TAIL_ROWS && "The last "}
        {plural(shown, "line")}
      </span>
    </footer>
  );
}

function stateOf({ rows, error }: Tail, isPaused: boolean): { dotClass: string; text: string } {
  if (error) return { dotClass: "bg-danger", text: `${error} Trying again.` };
  if (!rows) return { dotClass: "bg-neutral", text: "Connecting" };
  if (isPaused) return { dotClass: "bg-warning", text: "Paused" };
  return { dotClass: "bg-accent", text: "Live" };
}
