/**
 * Checks the recommender on real dashboards, rules and scrapes.
 *
 *   npm run check:corpus -- FOLDER
 *
 * The folder holds dashboards/, rules/ and scrapes/; docs/recommendations.md has the method.
 */
import { join } from "node:path";
import { gatherUsage, judge } from "@/lib/analysis/analysis";
import { percent, savingOf, summarize, sumOf } from "@/lib/analysis/summary";
import { toPlainRules } from "@/lib/recommendations/wire";
import { VariableFiller } from "./corpus/fill-in";
import { buildFleet, inventoryOf } from "./corpus/fleet";
import { compareAnswers } from "./corpus/replay";

const LEAST_PARSED = 0.995;
const LEAST_SAVED = 0.6;

function check(isMet: boolean, finding: string): void {
  console.log(`${isMet ? "ok    " : "FAILED"} ${finding}`);
  if (!isMet) process.exitCode = 1;
}

async function checkCorpus(corpus: string): Promise<void> {
  const files = ["dashboards", "rules"].map((folder) => join(corpus, folder));
  const gathered = await gatherUsage({ files, nowMs: Date.now() }, () => {});
  const fleet = await buildFleet(corpus, { apiServers: 3, nodes: 50 });
  const analysis = judge(inventoryOf(fleet), gathered, { keepLabels: [] });
  const { usages, unparsed, failures, verdicts } = analysis;
  console.log(`${summarize(analysis, 15)}\n`);

  for (const { source, error } of failures) check(false, `${source}: ${error}`);
  const parsed = usages.length - unparsed.length;
  check(
    parsed >= usages.length * LEAST_PARSED,
    `${parsed} of ${usages.length} queries parse (${percent(parsed, usages.length)})`,
  );
  for (const { source, place, query } of unparsed) {
    console.log(`       ${source}: ${place}: ${query}`);
  }

  const total = sumOf(verdicts, "received");
  const shareOf = (reason: string): string =>
    percent(savingOf(verdicts.filter((verdict) => verdict.reason === reason)), total);
  check(
    savingOf(verdicts) >= total * LEAST_SAVED,
    `the rules cut ${percent(savingOf(verdicts), total)} of ${total} series: ` +
      `${shareOf("unused")} from unused metrics and ${shareOf("partly-used")} from partly used ones`,
  );

  const small = await buildFleet(corpus, { apiServers: 2, nodes: 3 });
  const filler = new VariableFiller(small.samples);
  const written = new Set(usages.map(({ query }) => query));
  for (const { query } of unparsed) written.delete(query);
  const queries = [...new Set([...written].flatMap((query) => filler.fillIn(query)))];
  console.log(
    `       asking ${queries.length} queries of ${small.samples.length} series, before and after`,
  );

  const comparisons = await compareAnswers(small, toPlainRules(verdicts), queries);
  const broken = comparisons.filter(({ fault }) => fault !== undefined);
  const withData = comparisons.filter(({ hasData }) => hasData);
  check(
    broken.length === 0 && withData.length > 0,
    `${broken.length} answers changed; ${withData.length} had data, ` +
      `${withData.filter(({ readsOutputs }) => readsOutputs).length} of them from aggregated series; ` +
      `Prometheus refuses ${comparisons.filter(({ isInvalid }) => isInvalid).length} either way`,
  );
  for (const { query, fault } of broken) console.log(`       ${query}\n         ${fault}`);
}

const [corpus] = process.argv.slice(2);
if (corpus) await checkCorpus(corpus);
else check(false, "name the corpus: npm run check:corpus -- FOLDER");
