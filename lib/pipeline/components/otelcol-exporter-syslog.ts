import { defineComponent } from "../component";
import { Exporter, type ExporterState } from "../export/exporter";
import { EXPORTER } from "../export/exporter-block";
import { OTEL_CONSUMER } from "../signals";

export const otelcolExporterSyslog = defineComponent({
  name: "otelcol.exporter.syslog",
  shape: EXPORTER,
  inlet: { name: "input", kind: OTEL_CONSUMER },
  keep: (): ExporterState => ({
    sent: 0,
    batches: 0,
    retries: 0,
    givenUp: 0,
    refused: 0,
    inherited: [],
  }),
  start: (args, context) => new Exporter(args, context),
});
