import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown, ArrowUp } from "lucide-react";
import { memo, useMemo, useRef, useState, type ReactNode } from "react";

const ROW_HEIGHT = 44;
/** Rows this far out of view are drawn too, so a short list is whole for the browser's search. */
const OVERSCAN_ROWS = 20;

export interface Column<Row> {
  title: string;
  /** For the column's cells: its width, its alignment, and the screens on which it shows. */
  className?: string;
  isTitleHidden?: boolean;
  /** Stands in place of the title. */
  heading?: ReactNode;
  /** Makes it sortable. Numbers sort from the largest at first, and text from A. */
  sortBy?(row: Row): number | string;
  cell(row: Row): ReactNode;
}

interface TableProps<Row> {
  label: string;
  columns: ReadonlyArray<Column<Row>>;
  rows: readonly Row[];
  keyOf(row: Row): string;
  /** The title of the column to sort by at first. */
  sortedBy?: string;
  /** Keeps the order that the user chooses elsewhere, as in the URL: a title, after "-" if reversed. */
  sortState?: [sort: string, setSort: (sort: string) => void];
  /** Its limit, where the rest of the window is too much. */
  heightClass?: string;
  /** Stands in place of the table while it has no rows. */
  empty?: ReactNode;
}

/** A sortable table that draws only the rows near the view. */
export function Table<Row>({ empty, ...props }: TableProps<Row>): ReactNode {
  return empty && props.rows.length === 0 ? empty : <FilledTable {...props} />;
}

function FilledTable<Row>(props: TableProps<Row>): ReactNode {
  const { label, columns, rows, keyOf, sortedBy = "", sortState } = props;
  const { heightClass = "max-h-[calc(100dvh-7rem)]" } = props;
  const ownSortState = useState("");
  const [chosen, setSort] = sortState ?? ownSortState;
  const chosenColumn = columns.find(({ title }) => title === chosen.replace(/^-/, ""));
  const sort = {
    title: chosenColumn?.title ?? sortedBy,
    isReversed: chosen === `-${chosenColumn?.title}`,
  };
  const sortBy = columns.find(({ title }) => title === sort.title)?.sortBy;
  const sorted = useMemo(
    () => sortRows(rows, sortBy, sort.isReversed),
    [rows, sortBy, sort.isReversed],
  );
  const isNumeric = rows.length > 0 && typeof sortBy?.(rows[0]) === "number";
  const direction = isNumeric === sort.isReversed ? "ascending" : "descending";
  const Arrow = direction === "ascending" ? ArrowUp : ArrowDown;

  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: sorted.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: OVERSCAN_ROWS,
  });
  const drawn = virtualizer.getVirtualItems();

  return (
    <div ref={scroller} className={`relative overflow-auto ${heightClass}`}>
      <table aria-label={label} aria-rowcount={rows.length + 1} className="w-full table-fixed">
        <thead className="sticky top-0 z-10 bg-surface text-left text-xs text-muted shadow-[0_1px_var(--line)]">
          <tr>
            {columns.map(
              ({ title, className = "", isTitleHidden, heading, sortBy: isSortable }) => (
                <th
                  key={title}
                  aria-sort={title === sort.title ? direction : undefined}
                  className={`h-9 px-2 font-medium whitespace-nowrap first:pl-4 last:pr-4 ${className}`}
                >
                  {isSortable ? (
                    <button
                      className={`inline-flex items-center gap-1 hover:text-ink ${title === sort.title ? "text-ink" : ""}`}
                      onClick={() =>
                        setSort(title === sort.title && !sort.isReversed ? `-${title}` : title)
                      }
                    >
                      {title}
                      {title === sort.title && <Arrow aria-hidden className="size-3" />}
                    </button>
                  ) : (
                    (heading ?? <span className={isTitleHidden ? "sr-only" : ""}>{title}</span>)
                  )}
                </th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          <Spacer height={drawn.at(0)?.start ?? 0} />
          {drawn.map(({ index }) => (
            <TableRow
              key={keyOf(sorted[index])}
              row={sorted[index]}
              position={index}
              columns={columns}
            />
          ))}
          <Spacer height={virtualizer.getTotalSize() - (drawn.at(-1)?.end ?? 0)} />
        </tbody>
      </table>
    </div>
  );
}

interface RowProps<Row> {
  row: Row;
  position: number;
  columns: ReadonlyArray<Column<Row>>;
}

function PlainRow<Row>({ row, position, columns }: RowProps<Row>): ReactNode {
  return (
    <tr
      aria-rowindex={position + 2}
      style={{ height: ROW_HEIGHT }}
      className="border-b tabular-nums last:border-0 hover:bg-canvas"
    >
      {columns.map(({ title, className = "", cell }) => (
        <td key={title} className={`truncate px-2 first:pl-4 last:pr-4 ${className}`}>
          {cell(row)}
        </td>
      ))}
    </tr>
  );
}

/** Scrolling draws only the rows that have come near. */
const TableRow = memo(PlainRow) as typeof PlainRow;

function Spacer({ height }: { height: number }): ReactNode {
  return height > 0 && <tr aria-hidden style={{ height }} />;
}

function sortRows<Row>(
  rows: readonly Row[],
  sortBy: Column<Row>["sortBy"],
  isReversed: boolean,
): readonly Row[] {
  if (!sortBy) return rows;
  const sorted = rows.toSorted((one, other) => {
    const [a, b] = [sortBy(one), sortBy(other)];
    return typeof a === "number" ? Number(b) - a : a.localeCompare(String(b));
  });
  return isReversed ? sorted.reverse() : sorted;
}
