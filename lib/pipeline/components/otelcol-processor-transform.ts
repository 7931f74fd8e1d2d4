import { messageOf } from "@/lib/errors/user-error";
import { defineComponent } from "../component";
import { compileStatement, type Edit } from "../ottl/compile";
import { copyOf, type Draft } from "../ottl/paths";
import { blocks, defaulted, required, shape } from "../schema";
import { fanOut, OTEL_CONSUMER, type LogRecord } from "../signals";
import { count, trouble } from "../status";
import { TroubleNote } from "../trouble-note";
import * as types from "../types";
import { OUTPUT } from "./otelcol-output";

/** As many as the syslog exporter reads. */
const ROOM_FOR_ATTRIBUTES = 8;

const statement: types.Type<{ text: string; edit: Edit }> = (value) => {
  const text = types.string(value);
  return { text, edit: compileStatement(text) };
};

const LOG_STATEMENTS = shape(
  { context: required(types.oneOf("log")), statements: required(types.list(statement)) },
  ({ statements }, review) => {
    if (!statements.some(({ text }) => text.includes('attributes["__syslog'))) return;
    review.warn(
      "statements",
      "no __syslog attribute gets this far; keep the labels with a labelmap in the source's " +
        'relabel_rules, then read body and attributes["message_app_name"]',
    );
  },
);

export const otelcolProcessorTransform = defineComponent({
  name: "otelcol.processor.transform",
  shape: shape({
    error_mode: defaulted(types.oneOf("propagate", "ignore", "silent"), "propagate"),
    log_statements: blocks(LOG_STATEMENTS),
    output: OUTPUT,
  }),
  inlet: { name: "input", kind: OTEL_CONSUMER },
  keep: () => ({ transformed: 0, errors: 0, dropped: 0 }),

  start(args, context) {
    const { kept } = context;
    const note = new TroubleNote(context);

    /** Says whether the record goes on. */
    function transform(draft: Draft): boolean {
      for (const { statements } of args.log_statements) {
        draft.cache = undefined;
        for (const { text, edit } of statements) {
          try {
            edit(draft);
          } catch (error) {
            kept.errors++;
            if (args.error_mode !== "silent") note.note(`${text} failed: ${messageOf(error)}`);
            if (args.error_mode === "propagate") return false;
          }
        }
      }
      return true;
    }

    return {
      receive(records) {
        const passed = records.map(draftOf).filter(transform);
        kept.transformed += passed.length;
        kept.dropped += records.length - passed.length;
        return passed.length > 0 ? fanOut(args.output.logs, passed) : undefined;
      },
      report: () => ({
        warning: note.recent,
        metrics: [
          count("otelcol_processor_outgoing_items_total", "Transformed", kept.transformed),
          trouble("otelcol_processor_statement_errors_total", "Failed statements", kept.errors),
          trouble("otelcol_processor_dropped_log_records_total", "Dropped", kept.dropped),
        ],
      }),
    };
  },
});

function draftOf({ time, body, severityNumber, attributes: shared }: LogRecord): Draft {
  const attributes = shared.clone(ROOM_FOR_ATTRIBUTES);
  const { values } = attributes;
  for (let position = 0; position < values.length; position++) {
    const value = values[position];
    if (typeof value === "object") values[position] = copyOf(value);
  }
  return { time, body: copyOf(body), severityNumber, attributes, cache: undefined };
}
