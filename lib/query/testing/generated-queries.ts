import fc from "fast-check";

const pick = fc.constantFrom;
const spell = (parts: TemplateStringsArray, ...holes: Array<fc.Arbitrary<string>>) =>
  fc.tuple(...holes).map((values) => String.raw({ raw: parts }, ...values));
const mostly = (usual: fc.Arbitrary<string>, rare: fc.Arbitrary<string>) =>
  fc.oneof({ arbitrary: usual, weight: 7 }, { arbitrary: rare, weight: 1 });

const filter = mostly(
  pick(
    "",
    "",
    '{team="a"}',
    '{team="c"}',
    '{team=~"b|d"}',
    '{team!="a"}',
    '{team=~"[a-c]"}',
    '{pod=~".*"}',
  ),
  pick('{pod="c3"}', '{pod!="b1"}', '{zone="z1"}', '{pod=~".+"}', '{team="nobody"}'),
);
const grouping = mostly(
  pick(
    "",
    "by (team)",
    "by (team, code)",
    "by (code)",
    "by (zone)",
    "without (pod)",
    "without (pod, zone, team)",
  ),
  pick("by (pod)", "without ()", "by (__name__)"),
);
const range = mostly(pick("2m", "5m", "10m"), pick("1m"));

/** PromQL over the scenario's metrics. `pins` are further modifiers, such as `@ 1700000000`. */
export function generatedQueries(pins: string[] = []): fc.Arbitrary<string> {
  const timing = mostly(
    pick(""),
    pick(" offset 3m", " offset -2m", " @ end()", " @ start()", ...pins),
  );
  const gauge = spell`${mostly(pick("memory_bytes", "queue_length"), pick("debug_level", "jobs_total"))}${filter}${timing}`;
  const rate = spell`${pick("rate", "irate", "increase")}(${pick("requests_total", "jobs_total")}${filter}[${range}]${timing})`;
  const series = fc.oneof(gauge, rate);

  const aggregate = fc.oneof(
    spell`${pick("sum", "count", "min", "max", "avg", "group")} ${grouping} (${gauge})`,
    spell`sum ${grouping} (${rate})`,
    spell`sum ${grouping} (${series}${pick(" * 8", " / 60", ' and on (team) team_info{owner="web"}')})`,
    spell`sum by (owner) (${series} * on (team) group_left (owner) team_info)`,
    spell`histogram_quantile(0.8, sum by (le${pick("", ", team")}) (rate(latency_bucket${filter}[${range}])))`,
  );
  const combined = fc.oneof(
    spell`${pick("sum", "max", "count", "avg")}(${aggregate})`,
    spell`${aggregate} ${pick("/", "+", "or", "unless", "and")} ${aggregate}`,
    spell`${aggregate} or vector(0)`,
    spell`${pick("absent", "abs", "scalar")}(${aggregate})`,
    spell`${pick("max_over_time", "sum_over_time")}((${aggregate})[6m:1m]${timing})`,
    spell`topk(2, sum by (team) (${rate}))`,
    spell`sum by (squad) (label_replace(${series}, "squad", "$1", "team", "(.*)"))`,
  );
  const perSeries = fc.oneof(
    series,
    spell`stddev(${gauge})`,
    spell`max(${rate})`,
    spell`count(${gauge} > 5)`,
  );
  return mostly(fc.oneof(aggregate, combined), perSeries);
}
