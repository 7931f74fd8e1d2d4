import { useMemo } from "react";
import { useUrlState } from "@/app/_client/url-state";
import type { Verdict } from "@/lib/recommendations/recommendation";

/** First in the URL's list, it means all rows but those that follow. No key has a space. */
const ALL = "*";

export function keyOf({ segmentId, metric }: Verdict): string {
  return `${segmentId}:${metric}`;
}

export interface Selection {
  has(verdict: Verdict): boolean;
  toggle(verdict: Verdict): void;
  setAll(isSelected: boolean): void;
}

/** The ticked rows, kept in the URL in a form that stays short when thousands are ticked. */
export function useSelection(): Selection {
  const [text, setText] = useUrlState("selected");
  const listed = useMemo(() => new Set(text.split(" ").filter(Boolean)), [text]);
  return {
    has: (verdict) => listed.has(keyOf(verdict)) !== listed.has(ALL),
    toggle(verdict) {
      const keys = new Set(listed);
      if (!keys.delete(keyOf(verdict))) keys.add(keyOf(verdict));
      setText([...keys].join(" "));
    },
    setAll: (isSelected) => setText(isSelected ? ALL : ""),
  };
}
