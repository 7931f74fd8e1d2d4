import { TriangleAlert } from "lucide-react";
import { memo, type ReactNode } from "react";
import type { Gap } from "@/app/_client/logs";
import type { TailEntry } from "@/lib/logs/entry";
import { plural } from "@/lib/text/plural";
import { levelOf, SHORT_NAMES } from "./levels";

/** No screen shows more of a row. */
const SHOWN_CHARACTERS = 400;
/** What stays in front of a match that would be out of sight. */
const LEAD_CHARACTERS = 60;

const TIME = new Intl.DateTimeFormat("en-US", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
  hourCycle: "h23",
});

export const Line = memo(function Line({
  entry,
  search,
}: {
  entry: TailEntry;
  search: string;
}): ReactNode {
  const { severity, timestamp, host, app, problem } = entry;
  const level = levelOf(severity);
  const time = TIME.format(new Date(timestamp));
  return (
    <>
      <span
        aria-hidden
        className="h-4 w-[3px] shrink-0 rounded-full"
        style={{ background: level?.color }}
      />
      <span className="shrink-0 text-muted">
        {time.slice(0, 8)}
        <span className="max-sm:hidden">{time.slice(8)}</span>
      </span>
      <span
        className={`w-10 shrink-0 text-[11px] font-medium max-sm:sr-only ${level?.textClass ?? "text-muted"}`}
      >
        {severity ? SHORT_NAMES[severity] : "–"}
      </span>
      <span className="w-24 shrink-0 truncate text-muted max-lg:hidden 2xl:w-40">
        {host ?? entry.peer}
      </span>
      <span className="w-20 shrink-0 truncate text-muted max-sm:hidden 2xl:w-32">{app ?? "–"}</span>
      <span className="flex min-w-0 flex-1 items-center gap-1.5">
        {problem && (
          <TriangleAlert
            role="img"
            aria-label="Has a problem"
            className="size-3.5 shrink-0 text-warning"
          />
        )}
        <span className={`truncate ${severity === "debug" ? "text-muted" : ""}`}>
          <Highlighted text={excerptOf(entry.line, search)} search={search} />
        </span>
      </span>
    </>
  );
});

export function GapLine({ gap: { missed, restarted } }: { gap: Gap }): ReactNode {
  return (
    <span className="flex min-w-0 flex-1 items-center gap-3 font-sans text-warning before:flex-1 before:border-t before:border-dashed after:flex-1 after:border-t after:border-dashed">
      {restarted
        ? "The syslog worker restarted; lines may be missing here"
        : `${plural(missed, "line")} went by too fast to show`}
    </span>
  );
}

function excerptOf(line: string, search: string): string {
  const match = search ? line.toLowerCase().indexOf(search.toLowerCase()) : 0;
  if (match <= 2 * LEAD_CHARACTERS) return line.slice(0, SHOWN_CHARACTERS);
  return `…${line.slice(match - LEAD_CHARACTERS, match + SHOWN_CHARACTERS)}`;
}

function Highlighted({ text, search }: { text: string; search: string }): ReactNode {
  if (search === "") return text;
  const literal = search.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return text.split(new RegExp(`(${literal})`, "i")).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <mark key={index} className="rounded-xs bg-warning/25 text-ink">
        {part}
      </mark>
    ),
  );
}
