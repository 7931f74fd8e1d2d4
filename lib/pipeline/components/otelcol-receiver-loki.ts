import { defineComponent } from "../component";
import { shape } from "../schema";
import { fanOut, LOKI_RECEIVER, type LogEntry, type LogRecord } from "../signals";
import { count } from "../status";
import { OUTPUT } from "./otelcol-output";

export const otelcolReceiverLoki = defineComponent({
  name: "otelcol.receiver.loki",
  shape: shape({ output: OUTPUT }),
  inlet: { name: "receiver", kind: LOKI_RECEIVER },
  keep: () => ({ accepted: 0 }),

  start: ({ output }, { kept }) => ({
    receive(entries) {
      kept.accepted += entries.length;
      return fanOut(output.logs, entries.map(recordOf));
    },
    report: () => ({
      metrics: [count("otelcol_receiver_accepted_log_records_total", "Converted", kept.accepted)],
    }),
  }),
});

function recordOf({ time, line, labels }: LogEntry): LogRecord {
  return { time, body: line, severityNumber: 0, attributes: labels };
}
