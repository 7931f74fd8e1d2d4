const DEFAULT_LISTENER = `listener {
    address = "127.0.0.1:0"
    syslog_format = "auto"
    use_incoming_timestamp = true
    label_structured_data = true
  }`;

export const COPY_HEADER = [
  `set(attributes["message"], body)`,
  `set(attributes["appname"], attributes["message_app_name"])`,
  `set(attributes["hostname"], attributes["message_hostname"])`,
];

/** A pipeline from syslog to syslog. `exporter` is the inside of the exporter's block. */
export function relay(
  exporter: string,
  { statements = COPY_HEADER, listeners = DEFAULT_LISTENER } = {},
): string {
  return `
loki.source.syslog "in" {
  ${listeners}
  relabel_rules = loki.relabel.keep.rules
  forward_to = [otelcol.receiver.loki.in.receiver]
}
loki.relabel "keep" {
  rule {
    action = "labelmap"
    regex = "__syslog_(.+)"
  }
}
otelcol.receiver.loki "in" {
  output { logs = [otelcol.processor.transform.syslog.input] }
}
otelcol.processor.transform "syslog" {
  error_mode = "ignore"
  log_statements {
    context = "log"
    statements = [
${statements.map((statement) => `      \`${statement}\`,`).join("\n")}
    ]
  }
  output {
    metrics = []
    logs = [otelcol.exporter.syslog.out.input]
    traces = []
  }
}
otelcol.exporter.syslog "out" {
  endpoint = "127.0.0.1"
  ${exporter}
}
otelcol.storage.file "queue" {}
`;
}

export const PLAIN = "tls { insecure = true }";

export const QUICK_RETRIES = `retry_on_failure {
  initial_interval = "20ms"
  max_interval = "50ms"
}`;

export function line(text: string | number): string {
  return `<14>1 2026-09-03T08:00:00Z web shop - - - ${text}\n`;
}

export function numberedLines(count: number, first = 0): string {
  return Array.from({ length: count }, (_, index) => line(first + index)).join("");
}

/** The numbers at the ends of relayed lines. */
export function numbersIn(lines: string[]): number[] {
  return lines.map((each) => Number(each.split(" ").at(-1)));
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
