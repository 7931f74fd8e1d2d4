import type { ReactNode } from "react";

export const TONES = {
  neutral: "bg-raised text-muted",
  accent: "bg-accent-soft text-accent",
  info: "bg-info-soft text-info",
  warning: "bg-warning-soft text-warning",
  danger: "bg-danger-soft text-danger",
};

export type Tone = keyof typeof TONES;

export function Badge({
  tone = "neutral",
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  return (
    <span
      className={`inline-block rounded px-1.5 py-0.5 text-xs font-medium whitespace-nowrap ${TONES[tone]}`}
    >
      {children}
    </span>
  );
}

interface ChipsProps {
  names: readonly string[];
  /** The rest are counted, and named on hover. */
  limit?: number;
}

/** Label names and the like, on one line. */
export function Chips({ names, limit = 3 }: ChipsProps): ReactNode {
  return (
    <span className="flex items-center gap-1 text-xs text-muted" title={names.join(", ")}>
      {names.slice(0, limit).map((name) => (
        <code key={name} className="truncate rounded border px-1.5 py-px text-[11px]">
          {name}
        </code>
      ))}
      {names.length > limit && `+${names.length - limit}`}
    </span>
  );
}
