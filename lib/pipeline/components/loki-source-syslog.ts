import { isDeepStrictEqual } from "node:util";
import { formatAddress } from "@/lib/network/address";
import { HostNames } from "@/lib/syslog/host-names";
import { defineComponent } from "../component";
import { RELABEL_RULES } from "../relabel";
import { blocks, defaulted, required, shape, type ArgsOf } from "../schema";
import { LOKI_RECEIVER } from "../signals";
import { LISTENER, socketOptionsOf } from "../source/listener-block";
import { Port, type Source, type SourceCounts } from "../source/port";
import { Recipe } from "../source/recipe";
import { count, trouble, type Metric } from "../status";
import { TroubleNote } from "../trouble-note";
import * as types from "../types";
import { isSameValue } from "../values";

const SOURCE = shape(
  {
    forward_to: required(types.list(LOKI_RECEIVER.type)),
    relabel_rules: defaulted(
      (value) => (isSameValue(value, {}) ? [] : RELABEL_RULES.type(value)),
      [],
    ),
    listener: blocks(LISTENER),
  },
  ({ listener: listeners }, review) => {
    const places = listeners
      .filter(({ address }) => address.port !== 0)
      .map(({ protocol, address }) => `${protocol} ${formatAddress(address)}`);
    const repeated = places.find((place, index) => places.indexOf(place) !== index);
    if (repeated) review.refuse(undefined, `two listeners are on ${repeated}; move one`);
  },
);

export const lokiSourceSyslog = defineComponent({
  name: "loki.source.syslog",
  shape: SOURCE,
  keep: (): SourceCounts => ({
    entries: 0,
    parsingErrors: 0,
    empty: 0,
    cut: 0,
    droppedByRule: 0,
    overflow: 0,
  }),

  async start(firstArgs, context) {
    const source: Source = {
      context,
      hostNames: new HostNames(context.clock),
      trouble: new TroubleNote(context),
      receivers: [],
    };
    let ports: Port[] = [];

    /** A listener whose socket settings are the same keeps its connections. */
    async function update(args: ArgsOf<typeof SOURCE>): Promise<void> {
      const unused = new Set(ports);
      const wanted = args.listener.map((listener) => {
        const options = socketOptionsOf(listener);
        const recipe = new Recipe(context.id, listener, args.relabel_rules);
        const same = [...unused].find(
          (port) =>
            port.recipe.args.protocol === listener.protocol &&
            isDeepStrictEqual(port.options, options),
        );
        if (!same) return new Port(source, options, recipe);
        unused.delete(same);
        same.recipe = recipe;
        return same;
      });
      source.receivers = args.forward_to;
      await Promise.all([...unused].map((port) => port.close()));
      await Promise.all(wanted.filter((port) => !ports.includes(port)).map((port) => port.open()));
      ports = wanted;
    }

    await update(firstArgs);
    return {
      update,
      async stop() {
        await Promise.all(ports.map((port) => port.close()));
      },
      report: () => ({
        problem: ports.find((port) => port.problem)?.problem,
        warning: source.trouble.recent,
        listeners: ports.map((port) => port.status()),
        metrics: metricsOf(context.kept),
      }),
    };
  },
});

function metricsOf(counts: SourceCounts): Metric[] {
  const name = (what: string): string => `loki_source_syslog_${what}_total`;
  return [
    count(name("entries"), "Received", counts.entries),
    trouble(name("parsing_errors"), "Did not parse", counts.parsingErrors),
    count(name("empty_messages"), "Empty", counts.empty),
    trouble(name("truncated_messages"), "Cut short", counts.cut),
    count(name("relabel_dropped_messages"), "Dropped by a rule", counts.droppedByRule),
    trouble(name("dropped_datagrams"), "Datagrams dropped", counts.overflow),
  ];
}
