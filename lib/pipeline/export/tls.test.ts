import { copyFileSync, readFileSync } from "node:fs";
import type { TLSSocket } from "node:tls";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { scratchFolder } from "@/lib/journal/testing/scratch-folder";
import { Authority } from "@/lib/syslog/testing/certificates";
import { eventually, runPipeline, sendTcp, startCollector } from "../testing/harness";
import { line, numberedLines, numbersIn, QUICK_RETRIES, range, relay } from "../testing/relay";

async function startTlsCollector() {
  const authority = new Authority(scratchFolder());
  const { cert, key } = authority.issue("server");
  const collector = await startCollector({
    tls: { cert: readFileSync(cert), key: readFileSync(key) },
  });
  return { collector, ca: authority.ca };
}

describe("the exporter's TLS", () => {
  it("is the default, and the error says how to turn it off", async () => {
    const collector = await startCollector();
    const pipeline = await runPipeline(
      relay(`port = ${collector.port}\ntimeout = "50ms"\n${QUICK_RETRIES}`),
    );
    await sendTcp(pipeline.port(), line(1));
    await eventually(() => pipeline.statusOf("out").warning).toMatch(
      /no answer within 50 ms.*insecure = true/,
    );
  });

  it("delivers over TLS 1.3 to a server that sends two session tickets at once", async () => {
    const { collector, ca } = await startTlsCollector();
    const pipeline = await runPipeline(
      relay(`port = ${collector.port}\ntls { ca_file = "${ca}" }`),
    );
    await sendTcp(pipeline.port(), numberedLines(3));
    await eventually(() => numbersIn(collector.lines())).toEqual(range(3));
    expect((collector.sockets[0] as TLSSocket).getProtocol()).toBe("TLSv1.3");
  });

  it("trusts the system's authorities without a CA, and beside one only if told to", async () => {
    const { collector, ca: systemCa } = await startTlsCollector();
    vi.stubEnv("SSL_CERT_FILE", systemCa);
    onTestFinished(() => void vi.unstubAllEnvs());
    const otherCa = `ca_file = "${new Authority(scratchFolder()).ca}"`;
    const relayWith = (tls: string) => relay(`port = ${collector.port}\ntls {\n${tls}\n}`);

    const pipeline = await runPipeline(relayWith(otherCa));
    await sendTcp(pipeline.port(), line(0));
    await eventually(() => pipeline.statusOf("out").warning).toContain("certificate");
    await pipeline.reload(relayWith(`${otherCa}\ninclude_system_ca_certs_pool = true`));
    await eventually(() => numbersIn(collector.lines())).toEqual([0]);
    await pipeline.reload(relayWith(""));
    await sendTcp(pipeline.port(), line(1));
    await eventually(() => numbersIn(collector.lines())).toEqual([0, 1]);
  });

  it("uses the chosen version, suite and curve, and picks up a new certificate", async () => {
    const authority = new Authority(scratchFolder());
    const [server, first, second] = ["server", "first", "second"].map((name) =>
      authority.issue(name),
    );
    const [ca, cert, key] = [authority.ca, server.cert, server.key].map((path) =>
      readFileSync(path),
    );
    const collector = await startCollector({ tls: { ca, cert, key, requestCert: true } });
    const pipeline = await runPipeline(
      relay(`port = ${collector.port}
        tls {
          ca_pem = \`${ca}\`
          include_system_ca_certs_pool = true
          cert_file = "${first.cert}"
          key_file = "${first.key}"
          server_name = "localhost"
          max_version = "TLS 1.2"
          cipher_suites = ["TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384"]
          curve_preferences = ["P256"]
          reload_interval = "1ms"
        }`),
    );
    await sendTcp(pipeline.port(), line(0));
    await eventually(() => collector.lines()).toHaveLength(1);
    const sockets = collector.sockets as TLSSocket[];
    expect(sockets[0].getCipher()).toMatchObject({
      name: "ECDHE-ECDSA-AES256-GCM-SHA384",
      version: "TLSv1.2",
    });

    copyFileSync(second.cert, first.cert);
    copyFileSync(second.key, first.key);
    await sendTcp(pipeline.port(), line(1));
    await eventually(() => sockets[1]?.getPeerCertificate().subject.CN).toBe("second");
  });

  it("counts nothing as sent to a server that wants a client certificate", async () => {
    const authority = new Authority(scratchFolder());
    const server = authority.issue("server");
    const [ca, cert, key] = [authority.ca, server.cert, server.key].map((path) =>
      readFileSync(path),
    );
    const { port } = await startCollector({ tls: { ca, cert, key, requestCert: true } });
    const pipeline = await runPipeline(
      relay(`port = ${port}\ntls { ca_file = "${authority.ca}" }`),
    );
    await sendTcp(pipeline.port(), line(0));
    await eventually(() => pipeline.statusOf("out").warning).toContain("certificate required");
    expect(pipeline.figure("out", "Sent")).toBe(0);
  });
});
