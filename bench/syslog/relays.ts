import { findFreePort } from "@/lib/network/free-port";
import { startRsyslog } from "@/lib/syslog/testing/rsyslog";
import { startProduct } from "@/lib/testing/product";

export interface Relay {
  port: number;
  pids: number[];
  stop(): Promise<void>;
}

export type StartRelay = (sinkPort: number) => Promise<Relay>;

/** Parses each line and writes it again from its fields, pushing back when it is full. */
export const startPeer: StartRelay = async (sinkPort) => {
  const port = await findFreePort();
  const { pid, stop } = await startRsyslog(
    `module(load="imptcp")
    input(type="imptcp" address="127.0.0.1" port="${port}" ruleset="relay")
    ruleset(name="relay") {
      action(type="omfwd" target="127.0.0.1" port="${sinkPort}" protocol="tcp"
        template="RSYSLOG_SyslogProtocol23Format")
    }`,
    port,
  );
  return { port, pids: [pid], stop };
};

/** The whole product runs, but only the syslog worker touches the lines. */
export const startOurs: StartRelay = async (sinkPort) => {
  const port = await findFreePort();
  const product = await startProduct();
  await product.call("/api/pipeline", { method: "PUT", body: pipelineOf(port, sinkPort) });
  return { port, pids: [(await product.pids()).syslog], stop: () => product.stop() };
};

function pipelineOf(port: number, sinkPort: number): string {
  const statements = [
    'set(attributes["message"], body)',
    'set(attributes["hostname"], attributes["message_hostname"])',
    'set(attributes["appname"], attributes["message_app_name"])',
    'set(attributes["proc_id"], attributes["message_proc_id"])',
    'set(attributes["msg_id"], attributes["message_msg_id"])',
    'set(attributes["structured_data"]["trace@32473"]["id"], attributes["message_sd_trace_32473_id"])',
    'set(attributes["priority"], 134)',
    'set(attributes["priority"], 132) where attributes["message_severity"] == "warning"',
    'set(attributes["priority"], 131) where attributes["message_severity"] == "error"',
  ];
  return `
    loki.source.syslog "in" {
      listener {
        address                = "127.0.0.1:${port}"
        use_incoming_timestamp = true
        label_structured_data  = true
      }
      relabel_rules = loki.relabel.keep.rules
      forward_to    = [otelcol.receiver.loki.in.receiver]
    }
    loki.relabel "keep" {
      rule {
        action = "labelmap"
        regex  = "__syslog_(.+)"
      }
    }
    otelcol.receiver.loki "in" {
      output { logs = [otelcol.processor.transform.syslog.input] }
    }
    otelcol.processor.transform "syslog" {
      log_statements {
        context    = "log"
        statements = ${JSON.stringify(statements)}
      }
      output { logs = [otelcol.exporter.syslog.out.input] }
    }
    otelcol.exporter.syslog "out" {
      endpoint = "127.0.0.1"
      port     = ${sinkPort}
      tls { insecure = true }
      sending_queue { block_on_overflow = true }
    }`;
}
