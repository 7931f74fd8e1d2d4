import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { useLabelValues } from "@/app/_client/inventory";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Select } from "@/app/_ui/fields";
import { formatCount } from "@/app/_ui/format";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { Table, type Column } from "@/app/_ui/table";
import type { ValueListing } from "@/lib/inventory/browse";
import { DEFAULT_SEGMENT_ID } from "@/lib/rules/plan";
import { formatSegmentSelector } from "@/lib/segments/format-selector";
import type { SegmentSummary } from "@/lib/segments/overview";
import { plural } from "@/lib/text/plural";
import type { SegmentOpening } from "./segment-form";

type Value = ValueListing["values"][number];

interface UnownedValuesProps {
  label: string;
  segments: SegmentSummary[];
  onOpen(opening: SegmentOpening): void;
}

/** The values of the segment label that are left to the default segment. */
export function UnownedValues({ label, segments, onOpen }: UnownedValuesProps): ReactNode {
  const query = useLabelValues({ segment: DEFAULT_SEGMENT_ID, label, metric: "", search: "" });
  const options = [
    { value: "", label: "Add to a segment" },
    ...segments
      .filter(({ definition }) => definition)
      .map(({ id, name }) => ({ value: id, label: name })),
  ];

  function addTo(segmentId: string, value: string): void {
    const { definition, values = [] } = segments.find(({ id }) => id === segmentId) ?? {};
    onOpen({ segment: definition, selector: formatSegmentSelector(label, [...values, value]) });
  }

  const columns: Array<Column<Value>> = [
    {
      title: "Value",
      cell: ({ value }) => (
        <code title={value} className="text-xs font-medium">
          {value}
        </code>
      ),
    },
    { title: "Series", className: "w-24 text-right", cell: ({ series }) => formatCount(series) },
    {
      title: "Give it an owner",
      isTitleHidden: true,
      className: "w-36 lg:w-88",
      cell: ({ value }) => (
        <div className="flex justify-end gap-2 py-1">
          <div className="hidden lg:block">
            <Select
              label={`Add ${value} to a segment`}
              options={options}
              value=""
              onChange={(id) => addTo(id, value)}
            />
          </div>
          <Button
            aria-label={`New segment for ${value}`}
            onClick={() => onOpen({ name: value, selector: formatSegmentSelector(label, [value]) })}
          >
            New segment
          </Button>
        </div>
      ),
    },
  ];

  return (
    <Card
      title="Values that no segment owns"
      note={
        <>
          of the label <code>{label}</code>
        </>
      }
    >
      <Loaded query={query}>
        {({ values, total }) => {
          const unowned = values.filter(({ value }) => value !== "");
          const unlabelled = values.find(({ value }) => value === "")?.series ?? 0;
          const notes = [
            total > values.length &&
              `The ${formatCount(values.length)} largest of ${formatCount(total)} are shown.`,
            unlabelled > 0 &&
              `The default segment also has ${plural(unlabelled, "series", "series")} without this label.`,
          ].filter(Boolean);
          return (
            <>
              <Table
                label="Values that no segment owns"
                columns={columns}
                rows={unowned}
                keyOf={({ value }) => value}
                heightClass="max-h-96"
                empty={
                  <EmptyState icon={CircleCheck} title="Every value has an owner">
                    A new one shows here when its first series arrives.
                  </EmptyState>
                }
              />
              {notes.length > 0 && (
                <p className="border-t px-4 py-2.5 text-xs text-muted">{notes.join(" ")}</p>
              )}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
