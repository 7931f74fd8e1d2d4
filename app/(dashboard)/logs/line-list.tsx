import { defaultRangeExtractor, useVirtualizer } from "@tanstack/react-virtual";
import { useId, useLayoutEffect, useRef, useState } from "react";
import type { KeyboardEvent, MouseEvent, ReactNode } from "react";
import type { TailRow } from "@/app/_client/logs";
import type { TailEntry } from "@/lib/logs/entry";
import { GapLine, Line } from "./line";

const ROW_PIXELS = 24;
const PADDING_PIXELS = 6;
const OVERSCAN_ROWS = 8;
/** More than any screen shows. In a flood, rows then get new text in place of being made anew. */
const REUSED_ROWS = 256;
const STEPS: Record<string, number> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -20,
  PageDown: 20,
  Home: -Infinity,
  End: Infinity,
};

interface LineListProps {
  rows: readonly TailRow[];
  search: string;
  /** Then it sticks to the newest line. */
  isLive: boolean;
  onPause(): void;
  onOpen(entry: TailEntry): void;
}

export function LineList({ rows, search, isLive, onPause, onOpen }: LineListProps): ReactNode {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [activeKey, setActiveKey] = useState<number>();
  const active = isLive || activeKey === undefined ? -1 : activeKey - rows[0].key;

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_PIXELS,
    overscan: OVERSCAN_ROWS,
    paddingStart: PADDING_PIXELS,
    paddingEnd: PADDING_PIXELS,
    // While live, the newest rows are drawn at once, not a frame later when the scroll is reported.
    rangeExtractor: (range) => {
      const shift = isLive ? range.count - 1 - range.endIndex : 0;
      return defaultRangeExtractor({
        ...range,
        startIndex: range.startIndex + shift,
        endIndex: range.endIndex + shift,
      });
    },
  });

  useLayoutEffect(() => {
    if (isLive) scroller.current?.scrollTo({ top: scroller.current.scrollHeight });
  }, [isLive, rows]);

  function open(index: number): void {
    const row = rows[index];
    if (!row) return;
    onPause();
    setActiveKey(row.key);
    if ("entry" in row) onOpen(row.entry);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== "Enter" && !(event.key in STEPS)) return;
    event.preventDefault();
    if (event.key === "Enter") return open(active < 0 ? rows.length - 1 : active);
    const from = active < 0 ? rows.length : active;
    const index = Math.max(0, Math.min(rows.length - 1, from + STEPS[event.key]));
    onPause();
    setActiveKey(rows[index].key);
    virtualizer.scrollToIndex(index);
  }

  function onClick({ target }: MouseEvent): void {
    const row = (target as HTMLElement).closest<HTMLElement>("[data-index]");
    // Someone who has selected text wants to copy it.
    if (row && getSelection()?.isCollapsed) open(Number(row.dataset.index));
  }

  const items = virtualizer.getVirtualItems();
  return (
    <div
      ref={scroller}
      role="listbox"
      tabIndex={0}
      aria-label="Log lines"
      aria-activedescendant={
        items.some(({ index }) => index === active) ? `${id}-${active}` : undefined
      }
      onKeyDown={onKeyDown}
      onClick={onClick}
      onPointerDown={onPause}
      onWheel={({ deltaY, currentTarget }) =>
        deltaY < 0 && currentTarget.scrollTop > 0 && onPause()
      }
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        if (scrollHeight - scrollTop - clientHeight > 2 * ROW_PIXELS) onPause();
      }}
      className="size-full overflow-y-auto font-mono text-xs -outline-offset-2 [overflow-anchor:none]"
    >
      <div role="presentation" className="relative" style={{ height: virtualizer.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const row = rows[index];
          return (
            <div
              key={index % REUSED_ROWS}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              data-index={index}
              style={{ top: start }}
              className="absolute inset-x-0 flex h-6 cursor-pointer items-center gap-3 px-3 hover:bg-raised aria-selected:bg-accent-soft"
            >
              {"entry" in row ? (
                <Line entry={row.entry} search={search} />
              ) : (
                <GapLine gap={row.gap} />
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}
