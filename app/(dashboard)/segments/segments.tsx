"use client";

import { Layers, Plus } from "lucide-react";
import Link from "next/link";
import { useState, type ReactNode } from "react";
import { useSegmentOverview } from "@/app/_client/segment-edits";
import { useUrlState } from "@/app/_client/url-state";
import { Button, buttonClass } from "@/app/_ui/button";
import { CARD_CLASS } from "@/app/_ui/card";
import { Page } from "@/app/_ui/page";
import { EmptyState, Loaded } from "@/app/_ui/states";
import type { SegmentOverview } from "@/lib/segments/overview";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { SegmentForm, type SegmentOpening } from "./segment-form";
import { SegmentImport } from "./segment-import";
import { SegmentTable } from "./segment-table";
import { SegmentView } from "./segment-view";
import { UnownedValues } from "./unowned-values";

/** All segments, or the one that `?segment=` names. */
export function Segments(): ReactNode {
  const query = useSegmentOverview();
  const [reference] = useUrlState("segment");
  const [opening, setOpening] = useState<SegmentOpening>();
  const chosen = query.data?.segments.find(
    ({ id, name }) => id === reference || name === reference,
  );
  const form = opening && query.data && (
    <SegmentForm label={query.data.label} opening={opening} onClose={() => setOpening(undefined)} />
  );

  if (chosen) {
    return (
      <>
        <SegmentView
          key={chosen.id}
          segment={chosen}
          onEdit={() => setOpening({ segment: chosen.definition })}
        />
        {form}
      </>
    );
  }

  const actions = (
    <>
      <SegmentSwitcher offersAll />
      <SegmentImport />
      <Button variant="primary" icon={Plus} disabled={!query.data} onClick={() => setOpening({})}>
        New segment
      </Button>
    </>
  );
  return (
    <Page
      title="Segments"
      description="Each team's series, with rules of their own."
      actions={actions}
    >
      <Loaded query={query}>
        {(overview) =>
          reference ? <NoSuchSegment /> : <AllSegments overview={overview} onOpen={setOpening} />
        }
      </Loaded>
      {form}
    </Page>
  );
}

interface AllSegmentsProps {
  overview: SegmentOverview;
  onOpen(opening: SegmentOpening): void;
}

function AllSegments({ overview: { label, segments }, onOpen }: AllSegmentsProps): ReactNode {
  return (
    <>
      <SegmentTable segments={segments} />
      {label === null ? (
        <div className={CARD_CLASS}>
          <EmptyState icon={Layers} title="Every series is in the default segment">
            Split them by a label such as <code>team</code> or <code>namespace</code>, and each team
            gets its own rules, recommendations and exemptions.
          </EmptyState>
        </div>
      ) : (
        <UnownedValues label={label} segments={segments} onOpen={onOpen} />
      )}
    </>
  );
}

function NoSuchSegment(): ReactNode {
  return (
    <div className={CARD_CLASS}>
      <EmptyState icon={Layers} title="There is no such segment">
        <Link href="/segments" className={`${buttonClass()} mt-2 text-ink`}>
          Show all segments
        </Link>
      </EmptyState>
    </div>
  );
}
