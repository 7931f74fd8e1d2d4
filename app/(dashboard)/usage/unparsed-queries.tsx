import type { ReactNode } from "react";
import { LISTED_QUERIES, useUnparsedQueries } from "@/app/_client/usage";
import { Card } from "@/app/_ui/card";
import { Loaded } from "@/app/_ui/states";
import type { CheckedUnparsed } from "@/lib/usage/unparsed-state";
import { AllClear } from "./all-clear";
import { FixButton, nameMetrics } from "./fix-button";

export function UnparsedQueries(): ReactNode {
  const query = useUnparsedQueries();
  const count = query.data?.length ?? 0;
  const note = `${count === LISTED_QUERIES ? `The first ${count}. ` : ""}The metrics that they name get no new rule until the source is mended.`;
  return (
    <Card title="Queries that did not parse" note={count > 0 && note}>
      <Loaded query={query}>
        {(queries) =>
          queries.length === 0 ? (
            <AllClear title="Every query is understood">
              One shows here when a source holds it and it is not valid PromQL.
            </AllClear>
          ) : (
            <ul
              aria-label="Queries that did not parse"
              tabIndex={0}
              className="max-h-[28rem] divide-y overflow-y-auto text-xs/5"
            >
              {queries.map((unparsed, index) => (
                <UnparsedItem key={index} {...unparsed} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}

function UnparsedItem({ source, place, query, error, atRisk }: CheckedUnparsed): ReactNode {
  return (
    <li className="flex flex-wrap items-center gap-x-6 gap-y-2 px-4 py-3">
      <div className="min-w-0 flex-1 basis-80 wrap-anywhere">
        <code className="line-clamp-4 font-medium">{query}</code>
        <p className="mt-0.5 text-warning">{error}</p>
        <p className="text-muted">{[source, place].filter(Boolean).join(" · ")}</p>
        {atRisk.length > 0 && (
          <p className="text-danger">
            It may be broken, as a rule leaves no raw series of {nameMetrics(atRisk)}.
          </p>
        )}
      </div>
      {atRisk.length > 0 && <FixButton query={query} places={atRisk} />}
    </li>
  );
}
