"use client";

import type { ReactNode } from "react";
import { useHarmedQueries, useUsage } from "@/app/_client/usage";
import { formatCount } from "@/app/_ui/format";
import { Page } from "@/app/_ui/page";
import { Stat, StatGrid } from "@/app/_ui/stat";
import { plural } from "@/lib/text/plural";
import type { SourceHealth } from "@/lib/usage/usage";
import { HarmedQueries } from "./harmed-queries";
import { Importer } from "./importer";
import { Sources } from "./sources";
import { UnparsedQueries } from "./unparsed-queries";

export function Usage(): ReactNode {
  return (
    <Page
      title="Usage"
      description="What reads your metrics. No recommendation breaks a query that is known here."
    >
      <Totals />
      <HarmedQueries />
      <div className="grid gap-4 xl:grid-cols-[minmax(0,1fr)_calc(25%-0.5rem)]">
        <Sources />
        <Importer />
      </div>
      <UnparsedQueries />
    </Page>
  );
}

function Totals(): ReactNode {
  const usage = useUsage().data;
  const harms = useHarmedQueries().data;
  const sources = usage?.sources ?? [];
  const sum = (count: (source: SourceHealth) => number): string | undefined =>
    usage && formatCount(sources.reduce((total, source) => total + count(source), 0));
  const failing = sources.filter(({ error }) => error).length;
  const broken = new Set(
    harms?.filter(({ state }) => state === "broken").map(({ query }) => query),
  );

  return (
    <StatGrid className="grid-cols-2 lg:grid-cols-4">
      <Stat
        label="Queries in sources"
        value={sum(({ queries }) => queries)}
        note={
          <>
            from {plural(sources.length, "source")}
            {failing > 0 && <span className="text-danger">, {failing} failing</span>}
          </>
        }
      />
      <Stat
        label="Queries seen running"
        value={usage && formatCount(usage.seenQueries)}
        note="distinct, in the last 30 days"
      />
      <Stat
        label="Not understood"
        value={sum(({ unparsed }) => unparsed)}
        note="their metrics get no new rule"
      />
      <Stat
        label="Hurt by a rule"
        value={harms && formatCount(broken.size)}
        note="and not mended yet"
      />
    </StatGrid>
  );
}
