import { findFreePort } from "@/lib/network/free-port";
import { COPY_HEADER, PLAIN, relay } from "@/lib/pipeline/testing/relay";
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
    ...COPY_HEADER,
    'set(attributes["proc_id"], attributes["message_proc_id"])',
    'set(attributes["msg_id"], attributes["message_msg_id"])',
    'set(attributes["structured_data"]["trace@32473"]["id"], attributes["message_sd_trace_32473_id"])',
    'set(attributes["priority"], 134)',
    'set(attributes["priority"], 132) where attributes["message_severity"] == "warning"',
    'set(attributes["priority"], 131) where attributes["message_severity"] == "error"',
  ];
  const listeners = `listener {
    address = "127.0.0.1:${port}"
    use_incoming_timestamp = true
    label_structured_data = true
  }`;
  const exporter = `port = ${sinkPort}\n${PLAIN}\nsending_queue { block_on_overflow = true }`;
  return relay(exporter, { statements, listeners });
}
