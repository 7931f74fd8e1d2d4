import Link from "next/link";
import type { ReactNode } from "react";
import { useUrlChoice } from "@/app/_client/url-state";
import { LISTED_QUERIES, useHarmedQueries } from "@/app/_client/usage";
import { Card } from "@/app/_ui/card";
import { Switch } from "@/app/_ui/fields";
import { formatMoment, withLocalTimes } from "@/app/_ui/format";
import { Loaded } from "@/app/_ui/states";
import { plural } from "@/lib/text/plural";
import type { CheckedHarm } from "@/lib/usage/harm-state";
import { AllClear } from "./all-clear";
import { FixButton } from "./fix-button";

const STATE_NAMES = ["broken", "mended", "passing"] as const;

const STATES: Record<CheckedHarm["state"], { label: string; empty: string; help: string }> = {
  broken: {
    label: "To fix",
    empty: "No query needs a fix",
    help: "A query shows here when a rule makes its answer empty or different.",
  },
  mended: {
    label: "Mended",
    empty: "Nothing has been mended lately",
    help: "A query shows here once today's rules no longer break it.",
  },
  passing: {
    label: "Temporary",
    empty: "No query has met a gap lately",
    help: "A query shows here when its range spans a change of rule or an outage.",
  },
};

export function HarmedQueries(): ReactNode {
  const query = useHarmedQueries();
  const [state, setState] = useUrlChoice("hurt", STATE_NAMES);
  const harmsIn = (name: CheckedHarm["state"]): CheckedHarm[] =>
    query.data?.filter((harm) => harm.state === name) ?? [];
  const options = STATE_NAMES.map((value) => ({
    value,
    label: STATES[value].label,
    count: query.data && harmsIn(value).length,
  }));
  const shown = harmsIn(state);

  return (
    <Card
      title="Queries that a rule has hurt"
      note={query.data?.length === LISTED_QUERIES && `the latest ${LISTED_QUERIES}`}
      actions={<Switch label="State" options={options} value={state} onChange={setState} />}
    >
      <Loaded query={query}>
        {() =>
          shown.length === 0 ? (
            <AllClear title={STATES[state].empty}>{STATES[state].help}</AllClear>
          ) : (
            <ul
              aria-label="Queries that a rule has hurt"
              className="max-h-[28rem] divide-y overflow-y-auto"
            >
              {shown.map((harm) => (
                <HarmItem key={`${harm.cause} ${harm.metric} ${harm.query}`} harm={harm} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}

function HarmItem({ harm }: { harm: CheckedHarm }): ReactNode {
  const { query, metric, message, count, lastSeenAtMs, state, segmentIds, isUnnamed } = harm;
  const cause = withLocalTimes(message).replace(`Metricfold: ${metric}: t`, "T");
  return (
    <li className="flex flex-wrap items-center gap-x-6 gap-y-2 px-4 py-3">
      <div className="min-w-0 flex-1 basis-80 text-xs/5 wrap-anywhere">
        <Link
          href={{ pathname: "/explore", query: { query } }}
          prefetch={false}
          className="hover:text-accent hover:underline"
        >
          <code className="font-medium">{query}</code>
        </Link>
        <p className="mt-0.5 text-muted">{cause}</p>
        {state === "broken" && isUnnamed && (
          <p className="text-warning">It names no metric, so no recommendation makes way for it.</p>
        )}
      </div>
      <p className="text-xs text-muted tabular-nums">
        {count === 1 ? "Once," : `${plural(count, "time")}, last`} at {formatMoment(lastSeenAtMs)}
      </p>
      {state === "broken" && !isUnnamed && (
        <FixButton query={query} places={segmentIds.map((segmentId) => ({ metric, segmentId }))} />
      )}
    </li>
  );
}
