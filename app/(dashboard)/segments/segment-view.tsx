import { ArrowLeft, Pencil, Trash2 } from "lucide-react";
import Link from "next/link";
import { useState, type ReactNode } from "react";
import { SeriesCard } from "@/app/_charts/series-card";
import { isPending, totalSavingOf, useRecommendations } from "@/app/_client/recommendations";
import { inSegment } from "@/app/_client/segments";
import { useStatus } from "@/app/_client/status";
import { Badge } from "@/app/_ui/badge";
import { Button, buttonClass } from "@/app/_ui/button";
import { formatCount, formatShare } from "@/app/_ui/format";
import { Page } from "@/app/_ui/page";
import { Stat, StatGrid } from "@/app/_ui/stat";
import { totalOf } from "@/lib/history/totals";
import type { SegmentSummary } from "@/lib/segments/overview";
import { plural } from "@/lib/text/plural";
import { SegmentSwitcher } from "../_shell/segment-switcher";
import { ChangesCard } from "./changes-card";
import { DeleteSegmentDialog } from "./delete-segment-dialog";
import { ExemptionsCard } from "./exemptions-card";
import { RecommendationsCard } from "./recommendations-card";
import { RulesCard } from "./rules-card";

export function SegmentView({
  segment,
  onEdit,
}: {
  segment: SegmentSummary;
  onEdit(): void;
}): ReactNode {
  const { id, name, definition } = segment;
  const [isDeleting, setDeleting] = useState(false);

  const description = definition ? (
    <>
      <code className="mr-2 text-xs wrap-anywhere">{definition.selector}</code>
      {definition.fallback_to_default && <Badge>falls back to default</Badge>}
    </>
  ) : (
    "Every series that no other segment owns."
  );
  const actions = (
    <>
      <Link href="/segments" className={buttonClass({ variant: "ghost" })}>
        <ArrowLeft aria-hidden className="size-3.5" />
        All segments
      </Link>
      <SegmentSwitcher offersAll />
      {definition && (
        <>
          <Button icon={Pencil} onClick={onEdit}>
            Edit
          </Button>
          <Button icon={Trash2} onClick={() => setDeleting(true)}>
            Delete
          </Button>
        </>
      )}
    </>
  );
  return (
    <Page title={name} description={description} actions={actions}>
      <Totals segmentId={id} />
      <SeriesCard segmentId={id} heightClass="h-56" />
      <div className="grid gap-4 xl:grid-cols-2">
        <RulesCard segmentId={id} />
        <RecommendationsCard segmentId={id} />
        <ExemptionsCard segmentId={id} />
        <ChangesCard segmentId={id} />
      </div>
      {isDeleting && <DeleteSegmentDialog segment={segment} onClose={() => setDeleting(false)} />}
    </Page>
  );
}

function Totals({ segmentId }: { segmentId: string }): ReactNode {
  const counts = useStatus().data?.aggregation?.segments;
  const verdicts = useRecommendations().data?.verdicts;
  const pending = verdicts && inSegment(verdicts, segmentId).filter(isPending);
  const [own, all] = [totalOf(inSegment(counts ?? [], segmentId)), totalOf(counts ?? [])];
  const saved = own.received - own.stored;
  return (
    <StatGrid className="grid-cols-2 lg:grid-cols-4">
      <Stat
        label="Series received"
        value={counts && formatCount(own.received)}
        note={`${formatShare(own.received, all.received)} of the total`}
      />
      <Stat
        label="Series stored"
        value={counts && formatCount(own.stored)}
        note={`${formatShare(own.stored, all.stored)} of the total`}
      />
      <Stat
        label={saved < 0 ? "Added by rules" : "Saved so far"}
        value={counts && formatCount(Math.abs(saved))}
        note={`${formatShare(Math.abs(saved), own.received)} of those received`}
        isAccented={saved > 0}
      />
      <Stat
        label="Still to save"
        value={pending && formatCount(Math.max(0, totalSavingOf(pending)))}
        note={pending && `in ${plural(pending.length, "recommendation")}`}
      />
    </StatGrid>
  );
}
