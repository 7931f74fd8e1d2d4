import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { TLSSocket } from "node:tls";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { findFreePort } from "@/lib/network/free-port";
import { Authority } from "@/lib/syslog/testing/certificates";
import { startRsyslog } from "@/lib/syslog/testing/rsyslog";
import { SoftwareTpm } from "@/lib/syslog/testing/software-tpm";
import { eventually, runPipeline, sendTcp, startCollector } from "./testing/harness";
import { COPY_HEADER, line, QUICK_RETRIES, relay } from "./testing/relay";

const listener = (inside = "") =>
  `listener {\naddress = "127.0.0.1:0"\nsyslog_format = "auto"\n${inside}\n}\n`;
const source = (listeners: string) => `loki.source.syslog "in" {\n${listeners}forward_to = []\n}`;

function rsyslogTls() {
  const authority = new Authority(scratchFolder());
  const [theirs, ours] = [authority.issue("rsyslog"), authority.issue("metricfold")];
  return {
    global: `global(defaultNetstreamDriverCAFile="${authority.ca}" defaultNetstreamDriverCertFile="${theirs.cert}" defaultNetstreamDriverKeyFile="${theirs.key}")`,
    files: `ca_file = "${authority.ca}"\ncert_file = "${ours.cert}"\nkey_file = "${ours.key}"`,
  };
}

it("takes what logger sends, in each format, framing and transport", async () => {
  const pipeline = await runPipeline(source(listener() + listener('protocol = "udp"')));
  const ways = [
    "--tcp --rfc5424",
    "--tcp --rfc3164",
    "--tcp --rfc5424 --octet-count",
    "--udp --rfc5424",
    "--udp --rfc3164",
  ];
  for (const way of ways) {
    const port = pipeline.port(way.includes("udp") ? 1 : 0);
    const args = `${way} -n 127.0.0.1 -P ${port} -p local3.err -t backup --id=42`.split(" ");
    await promisify(execFile)("logger", [...args, `grüße ${way}`]);
    await eventually(async () => (await pipeline.tail()).at(-1)).toMatchObject({
      line: `grüße ${way}`,
      severity: "error",
      facility: "local3",
      app: "backup",
      procId: "42",
      problem: undefined,
    });
  }
});

it("takes what rsyslog forwards over UDP, TCP and TLS with a client certificate", async () => {
  const tls = rsyslogTls();
  const pipeline = await runPipeline(
    source(listener('protocol = "udp"') + listener() + listener(`tls_config {\n${tls.files}\n}`)),
  );
  const ways = [
    `port="${pipeline.port(0)}" protocol="udp"`,
    `port="${pipeline.port(1)}" protocol="tcp" TCP_Framing="octet-counted"`,
    `port="${pipeline.port(2)}" protocol="tcp" streamDriver="gtls" streamDriverMode="1" streamDriverAuthMode="x509/certvalid"`,
  ];
  const actions = ways.flatMap((way) =>
    [
      "RSYSLOG_SyslogProtocol23Format",
      "RSYSLOG_TraditionalForwardFormat",
      "RSYSLOG_ForwardFormat",
    ].map((template) => `action(type="omfwd" target="127.0.0.1" ${way} template="${template}")`),
  );
  const port = await findFreePort();
  const rsyslog = await startRsyslog(
    `${tls.global}
    module(load="imtcp")
    input(type="imtcp" address="127.0.0.1" port="${port}" ruleset="out")
    ruleset(name="out") {\n${actions.join("\n")}\n}`,
    port,
  );
  onTestFinished(rsyslog.stop);

  await sendTcp(port, "<156>Sep  3 08:00:00 web shop[7]: cart saved\n");
  await eventually(() => pipeline.tail()).toHaveLength(actions.length);
  for (const entry of await pipeline.tail()) {
    expect(entry).toMatchObject({
      severity: "warning",
      host: "web",
      app: "shop",
      procId: "7",
      problem: undefined,
    });
    expect(entry.line.trim()).toBe("cart saved");
  }
});

it.each(["udp", "tcp", "tls"])("is understood by rsyslog over %s", async (transport) => {
  const tls = rsyslogTls();
  const output = join(scratchFolder(), "received");
  const port = await findFreePort();
  const driver =
    'streamDriver.name="gtls" streamDriver.mode="1" streamDriver.authMode="x509/certvalid"';
  const rsyslog = await startRsyslog(
    `${tls.global}
    module(load="imudp")
    module(load="imtcp" ${transport === "tls" ? driver : ""})
    template(name="fields" type="string" string="%pri%|%hostname%|%app-name%|%structured-data%|%msg%\\n")
    input(type="imudp" address="127.0.0.1" port="${port}" ruleset="in")
    input(type="imtcp" address="127.0.0.1" port="${port}" ruleset="in")
    ruleset(name="in") { action(type="omfile" file="${output}" template="fields") }`,
    port,
  );
  onTestFinished(rsyslog.stop);

  const network = {
    udp: 'network = "udp"',
    tcp: "tls { insecure = true }",
    tls: `tls {\n${tls.files}\n}`,
  }[transport];
  const statements = [...COPY_HEADER, 'set(attributes["structured_data"]["a@1"]["k"], "v]")'];
  const modern = String.raw`165|web|shop|[a@1 k="v\]"]|two#012lines é`;
  const cases = [
    ["", modern],
    ['protocol = "rfc3164"', "165|web|shop|-| two#012lines é"],
  ];
  if (transport !== "udp") cases.push(["enable_octet_counting = true", modern]);

  const expected: string[] = [];
  for (const [option, received] of cases) {
    const pipeline = await runPipeline(
      relay(`port = ${port}\n${network}\n${option}\n${QUICK_RETRIES}`, { statements }),
    );
    const message = line("two\nlines é");
    await sendTcp(pipeline.port(), `${Buffer.byteLength(message)} ${message}`);
    expected.push(`${received}\n`);
    await eventually(() => existsSync(output) && readFileSync(output, "utf8")).toBe(
      expected.join(""),
    );
  }
});

describe("a key in a TPM", () => {
  async function expectDelivery(
    folder: string,
    tpmBlock: string,
    serverKey?: string[],
    maxVersion = "1.3",
  ) {
    const authority = new Authority(folder, serverKey);
    const [server, device] = [authority.issue("server", serverKey), authority.sign("device")];
    expect(readFileSync(device.key, "utf8")).toContain("TSS2 PRIVATE KEY");
    const [ca, cert, key] = [authority.ca, server.cert, server.key].map((path) =>
      readFileSync(path),
    );
    const collector = await startCollector({ tls: { ca, cert, key, requestCert: true } });
    const pipeline = await runPipeline(
      relay(`port = ${collector.port}
        timeout = "15s"
        tls {
          ca_file = "${authority.ca}"
          cert_file = "${device.cert}"
          key_file = "${device.key}"
          max_version = "${maxVersion}"
          tpm {\nenabled = true\n${tpmBlock}\n}
        }`),
    );
    await sendTcp(pipeline.port(), line("signed"));
    await eventually(() => collector.text || pipeline.statusOf("out").warning).toMatch(/signed\n$/);
    expect((collector.sockets[0] as TLSSocket).getPeerCertificate().subject.CN).toBe("device");
  }

  it.each(["1.2", "1.3"])(
    "signs a TLS %s handshake behind a resource manager, with both passwords",
    async (version) => {
      const folder = scratchFolder();
      const tpm = await SoftwareTpm.start(folder);
      await tpm.addResourceManager();
      tpm.createKey("device", { auth: "key-secret", parentAuth: "owner-secret" });
      for (const [name, value] of Object.entries(tpm.environment)) vi.stubEnv(name, value);
      onTestFinished(() => void vi.unstubAllEnvs());
      await expectDelivery(
        folder,
        'auth = "key-secret"\nowner_auth = "owner-secret"',
        undefined,
        version,
      );
    },
  );

  it("is reached by the path of a socket", async () => {
    const folder = scratchFolder();
    const tpm = await SoftwareTpm.start(folder);
    tpm.createKey("device");
    // A bare TPM has room for few keys. It knows no Ed25519, so the server's stays out of it.
    await expectDelivery(folder, `path = "${tpm.socket}"`, ["-newkey", "ed25519"]);
  });
});
