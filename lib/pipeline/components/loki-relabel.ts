import { defineComponent } from "../component";
import { compileRules, RELABEL_RULES, RULE } from "../relabel";
import { blocks, defaulted, shape } from "../schema";
import { fanOut, LOKI_RECEIVER } from "../signals";
import { count } from "../status";
import * as types from "../types";

export const lokiRelabel = defineComponent({
  name: "loki.relabel",
  shape: shape({
    forward_to: defaulted(types.list(LOKI_RECEIVER.type), []),
    rule: blocks(RULE),
  }),
  inlet: { name: "receiver", kind: LOKI_RECEIVER },
  derived: { name: "rules", of: (args) => RELABEL_RULES.wrap(args.rule) },

  advise({ rule: rules }, usedExports) {
    const names = rules.flatMap((rule) => [...rule.source_labels, rule.regex.pattern()]);
    if (usedExports.has("rules") || !names.some((name) => name.includes("__syslog"))) return;
    return (
      "__syslog labels are gone once a line leaves its source; " +
      "give this component's rules to the source as relabel_rules"
    );
  },

  keep: () => ({ processed: 0, written: 0 }),

  start(args, { kept }) {
    const relabel = compileRules(args.rule);
    return {
      receive(entries) {
        const passed = entries
          .map(({ time, line, labels }) => ({ time, line, labels: labels.clone() }))
          .filter(({ labels }) => relabel(labels));
        kept.processed += entries.length;
        kept.written += passed.length;
        return passed.length > 0 ? fanOut(args.forward_to, passed) : undefined;
      },
      report: () => ({
        details: [["Rules", String(args.rule.length)]],
        metrics:
          args.forward_to.length === 0
            ? []
            : [
                count("loki_relabel_entries_processed_total", "Received", kept.processed),
                count("loki_relabel_entries_written_total", "Passed on", kept.written),
              ],
      }),
    };
  },
});
