import { ChartSpline } from "lucide-react";
import type { ReactNode } from "react";
import { useTimeline } from "@/app/_client/status";
import { useUrlChoice } from "@/app/_client/url-state";
import { Card } from "@/app/_ui/card";
import { Switch } from "@/app/_ui/fields";
import { EmptyState, Loaded } from "@/app/_ui/states";
import { LINES, SeriesChart } from "./series-chart";

const RANGES = ["15m", "1h", "24h", "7d", "30d"];

interface SeriesCardProps {
  /** Empty for all segments. */
  segmentId: string;
  heightClass: string;
}

export function SeriesCard({ segmentId, heightClass }: SeriesCardProps): ReactNode {
  const [range, setRange] = useUrlChoice("range", RANGES);
  const query = useTimeline(range, segmentId);
  const options = RANGES.map((value) => ({ value, label: value }));

  return (
    <Card
      title="Active series"
      note={<Legend />}
      actions={<Switch label="Time range" options={options} value={range} onChange={setRange} />}
    >
      <div className={heightClass}>
        <Loaded query={query}>
          {(timeline) =>
            timeline.points.length > 0 ? (
              <SeriesChart timeline={timeline} />
            ) : (
              <EmptyState icon={ChartSpline} title="Nothing counted yet">
                Series are counted every few seconds.
              </EmptyState>
            )
          }
        </Loaded>
      </div>
    </Card>
  );
}

function Legend(): ReactNode {
  return (
    <ul className="flex gap-3 *:flex *:items-center *:gap-1.5">
      {LINES.map(({ name, color }) => (
        <li key={name}>
          <span className="h-0.5 w-3 rounded-full" style={{ background: color }} />
          {name}
        </li>
      ))}
      <li>
        <span className="h-3 border-l border-dashed border-info" />
        Rule change
      </li>
    </ul>
  );
}
