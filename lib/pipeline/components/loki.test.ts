import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { connect as connectTls } from "node:tls";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { findFreePort } from "@/lib/network/free-port";
import { Authority } from "@/lib/syslog/testing/certificates";
import { eventually, listen, runPipeline, sendTcp, sendUdp, startLoki } from "../testing/harness";
import { line, numberedLines } from "../testing/relay";

function toLoki(
  url: string,
  { listener = "", rules = "", endpoint = "", address = "127.0.0.1:0" } = {},
) {
  return `
loki.source.syslog "in" {
  listener {
    address = "${address}"
    ${listener}
  }
  relabel_rules = loki.relabel.syslog.rules
  forward_to = [loki.write.out.receiver]
}
loki.relabel "syslog" {
  ${rules}
}
loki.write "out" {
  endpoint {
    url = "${url}"
    batch_wait = "10ms"
    min_backoff_period = "10ms"
    ${endpoint}
  }
}`;
}

const KEEP_ALL = 'rule {\naction = "labelmap"\nregex = "__syslog_(.+)"\n}';

describe("loki.source.syslog", () => {
  it("sends from a TCP and a UDP listener to a Loki whose URL has no scheme", async () => {
    const loki = await startLoki();
    const pipeline = await runPipeline(`
      loki.source.syslog "local" {
        listener {
          address = "127.0.0.1:0"
          labels = { component = "loki.source.syslog", protocol = "tcp" }
        }
        listener {
          address = "127.0.0.1:0"
          protocol = "udp"
          labels = { component = "loki.source.syslog", protocol = "udp"}
        }
        forward_to = [loki.write.local.receiver]
      }
      loki.write "local" {
        endpoint { url = "${loki.host}/api/v1/push" }
      }`);
    await sendTcp(pipeline.port(0), line("one"));
    await sendUdp(pipeline.port(1), line("two").trim());
    await eventually(() => loki.entries).toMatchObject([
      { stream: '{component="loki.source.syslog", protocol="tcp"}', line: "one" },
      { stream: '{component="loki.source.syslog", protocol="udp"}', line: "two" },
    ]);
    expect(Math.abs(Number(loki.entries[0].time) * 1000 - Date.now())).toBeLessThan(30_000);
    expect(loki.requests[0].url).toBe("/api/v1/push");
  });

  it("gives every __syslog label to the rules, and can keep the sender's time and line", async () => {
    const loki = await startLoki();
    const listener =
      "label_structured_data = true\nuse_incoming_timestamp = true\nuse_rfc5424_message = true";
    const pipeline = await runPipeline(toLoki(loki.url, { listener, rules: KEEP_ALL }));
    const raw =
      '<165>1 1970-01-01T00:00:05.123456789Z h a 7 ID [j@1.2 source-ip="x\\"" none=""] text';
    await sendTcp(pipeline.port(), raw);
    await eventually(() => loki.entries).toMatchObject([{ line: raw, time: "5.123456789" }]);
    expect(loki.entries[0].stream.replace(/hostname="localhost[^"]*"/, "hostname")).toBe(
      '{connection_hostname, connection_ip_address="127.0.0.1", message_app_name="a", ' +
        'message_facility="local4", message_hostname="h", message_msg_id="ID", message_proc_id="7", ' +
        'message_sd_j_1_2_source_ip="x\\"", message_severity="notice"}',
    );
  });

  it("counts what is empty, dropped, too long or unreadable, and stays connected", async () => {
    const loki = await startLoki();
    const rules =
      'rule {\naction = "drop"\nsource_labels = ["__syslog_message_severity"]\nregex = "debug"\n}';
    const pipeline = await runPipeline(
      toLoki(loki.url, { rules, listener: "max_message_length = 50" }),
    );
    const bsd = "<14>Sep  3 08:00:00 h a: x";
    await sendTcp(
      pipeline.port(),
      `${bsd}\n<14>1 - - - - - -\n<15>1 - - - - - - x\n${line("y".repeat(99))}${line("end")}`,
    );

    await eventually(() => loki.entries.map((entry) => entry.line)).toEqual(["yyyyyyyy", "end"]);
    expect(await pipeline.tail()).toMatchObject([
      { line: bsd, problem: expect.stringContaining("syslog_format") },
      { problem: expect.stringContaining("max_message_length") },
      { line: "end", host: "web", app: "shop", severity: "informational", problem: undefined },
    ]);
    const metrics = await pipeline.metrics();
    for (const [name, value] of Object.entries({
      entries: 2,
      parsing_errors: 1,
      empty_messages: 1,
    })) {
      expect(metrics).toContain(
        `loki_source_syslog_${name}_total{component_id="loki.source.syslog.in"} ${value}`,
      );
    }
  });

  it("passes fragments on whole when the format is auto", async () => {
    const loki = await startLoki();
    const pipeline = await runPipeline(
      toLoki(loki.url, { listener: 'protocol = "udp"\nsyslog_format = "auto"' }),
    );
    await sendUdp(pipeline.port(), "<14>Sep  3 08:00:00 h a: first half\0");
    await sendUdp(pipeline.port(), "second half");
    await eventually(() => loki.entries.map((entry) => entry.line)).toEqual([
      "first half",
      "second half",
    ]);
  });

  it("closes an idle connection, and reads its last line", async () => {
    const pipeline = await runPipeline(
      toLoki((await startLoki()).url, { listener: 'idle_timeout = "200ms"' }),
    );
    const socket = connect(pipeline.port(), "127.0.0.1").resume();
    socket.write(line("last").trim());
    await once(socket, "close");
    await eventually(() => pipeline.tail()).toMatchObject([{ line: "last" }]);
  });

  it("keeps a sender's year that is below 100", async () => {
    const listener = "use_incoming_timestamp = true";
    const pipeline = await runPipeline(toLoki((await startLoki()).url, { listener }));
    await sendTcp(pipeline.port(), "<14>1 0001-01-01T00:00:00Z - - - - - unset\n");
    await eventually(() => pipeline.tail()).toMatchObject([{ sentAt: "0001-01-01T00:00:00.000Z" }]);
  });

  it("with a CA, takes only clients that have its certificate", async () => {
    const authority = new Authority(scratchFolder());
    const [server, client] = [authority.issue("server"), authority.issue("client")];
    const listener = `tls_config {\nca_file = "${authority.ca}"\ncert_file = "${server.cert}"\nkey_pem = \`${readFileSync(server.key)}\`\nmin_version = "TLS13"\n}`;
    const pipeline = await runPipeline(toLoki((await startLoki()).url, { listener }));
    const identity = { cert: readFileSync(client.cert), key: readFileSync(client.key) };
    const stranger = new Authority(scratchFolder()).issue("client");
    for (const [name, options] of Object.entries({
      anonymous: {},
      stranger: { cert: readFileSync(stranger.cert), key: readFileSync(stranger.key) },
      old: { ...identity, maxVersion: "TLSv1.2" as const },
      known: identity,
    })) {
      const socket = connectTls({
        host: "127.0.0.1",
        port: pipeline.port(),
        ca: readFileSync(authority.ca),
        ...options,
      });
      await new Promise((resolve) =>
        socket
          .on("error", () => {})
          .on("close", resolve)
          .end(line(name))
          .resume(),
      );
    }
    await eventually(() => pipeline.tail()).toMatchObject([{ line: "known" }]);
    expect(pipeline.statusOf("syslog.in").warning).toContain("a TLS handshake failed");
  });

  it("is unhealthy while its port is taken, and takes it once it is free", async () => {
    const squatter = createServer();
    const port = await listen(squatter);
    const pipeline = await runPipeline(
      toLoki((await startLoki()).url, { address: `127.0.0.1:${port}` }),
    );
    expect(pipeline.statusOf("syslog.in")).toMatchObject({
      health: "unhealthy",
      problem: expect.stringContaining("the port is taken"),
      listeners: [{ isRunning: false }],
    });
    squatter.close();
    await eventually(() => pipeline.statusOf("syslog.in").health).toBe("healthy");
  });
});

describe("a reload", () => {
  it("of the largest pipeline gives each component's line", async () => {
    const components = Array.from({ length: 500 }, (_, at) => `loki.relabel "c${at}" {}\n`);
    const pipeline = await runPipeline("\n".repeat(1_000_000) + components.join(""));
    expect(pipeline.status().at(-1)).toMatchObject({ id: "loki.relabel.c499", line: 1_000_500 });
  });

  it("keeps connections and untouched components, and a bad one changes nothing", async () => {
    const loki = await startLoki();
    const pipeline = await runPipeline(toLoki(loki.url));
    const { updatedAtMs } = pipeline.statusOf("write.out");
    const socket = connect(pipeline.port(), "127.0.0.1");
    socket.write(line("before"));
    await eventually(() => loki.entries).toHaveLength(1);

    await pipeline.reload(
      toLoki(loki.url, { rules: 'rule {\ntarget_label = "new"\nreplacement = "1"\n}' }),
    );
    expect(await pipeline.load(toLoki(loki.url, { listener: "oops = 1" }))).toHaveLength(1);
    socket.end(line("after"));
    await eventually(() => loki.entries[1]).toMatchObject({ stream: '{new="1"}', line: "after" });
    expect(pipeline.statusOf("write.out").updatedAtMs).toBe(updatedAtMs);
  });

  it("hands what a wrong URL could not take to the corrected one", async () => {
    const pipeline = await runPipeline(toLoki(`http://127.0.0.1:${await findFreePort()}`));
    await sendTcp(pipeline.port(), line("kept"));
    await eventually(() => pipeline.statusOf("write.out").warning).toContain(
      "nothing is listening there",
    );
    const loki = await startLoki();
    await pipeline.reload(toLoki(loki.url));
    await eventually(() => loki.entries).toMatchObject([{ line: "kept" }]);
  });
});

describe("loki.write", () => {
  it("retries 5xx and 429, drops on 400, and sends its tenant and password", async () => {
    const loki = await startLoki([400, 503, 429]);
    const endpoint =
      'tenant_id = "t1"\nbatch_size = "1B"\nbasic_auth {\nusername = "u"\npassword = "hunter2"\n}';
    const pipeline = await runPipeline(toLoki(loki.url, { endpoint }));
    await sendTcp(pipeline.port(), numberedLines(3));
    await eventually(() => loki.entries).toMatchObject([
      { line: "1", tenant: "t1" },
      { line: "2" },
    ]);
    expect(loki.requests[0].headers.authorization).toBe(`Basic ${btoa("u:hunter2")}`);
    expect([pipeline.figure("out", "Rejected"), pipeline.figure("out", "Retried")]).toEqual([1, 2]);
    expect(JSON.stringify([pipeline.status(), pipeline.logged])).not.toContain("hunter2");
  });

  it("takes the tenant from a label that loki.relabel sets, and batches", async () => {
    const loki = await startLoki();
    const rules =
      'forward_to = [loki.write.out.receiver]\nrule {\ntarget_label = "__tenant_id__"\nreplacement = "t2"\n}';
    const text = toLoki(loki.url, { rules }).replace(
      "[loki.write.out.receiver]",
      "[loki.relabel.syslog.receiver]",
    );
    const pipeline = await runPipeline(text);
    await sendTcp(pipeline.port(), numberedLines(100));
    await eventually(() => loki.entries).toHaveLength(100);
    expect(loki.entries[0]).toMatchObject({ tenant: "t2", stream: "{}" });
    expect(loki.requests).toHaveLength(1);
  });
});
