import type { ReactNode } from "react";

interface ImportListProps<Item> {
  items: readonly Item[];
  children(item: Item): ReactNode;
}

/** What a file would bring in, to look over first. */
export function ImportList<Item>({ items, children }: ImportListProps<Item>): ReactNode {
  return (
    <ul
      aria-label="To import"
      tabIndex={0}
      className="max-h-64 divide-y overflow-y-auto rounded-lg border text-xs/5"
    >
      {items.map((item, index) => (
        <li key={index} className="flex flex-wrap items-center gap-x-3 px-3 py-2 wrap-anywhere">
          {children(item)}
        </li>
      ))}
    </ul>
  );
}
