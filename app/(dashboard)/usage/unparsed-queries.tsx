import type { ReactNode } from "react";
import { LISTED_QUERIES, useUnparsedQueries } from "@/app/_client/usage";
import { Card } from "@/app/_ui/card";
import { Loaded } from "@/app/_ui/states";
import { AllClear } from "./all-clear";

export function UnparsedQueries(): ReactNode {
  const query = useUnparsedQueries();
  const count = query.data?.length ?? 0;
  const note = `${count === LISTED_QUERIES ? `The first ${count}. ` : ""}The metrics that they name get no rule until the source is mended.`;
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
              {queries.map(({ source, place, query: text, error }, index) => (
                <li key={index} className="px-4 py-3 wrap-anywhere">
                  <code className="line-clamp-4 font-medium">{text}</code>
                  <p className="mt-0.5 text-warning">{error}</p>
                  <p className="text-muted">{[source, place].filter(Boolean).join(" · ")}</p>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
