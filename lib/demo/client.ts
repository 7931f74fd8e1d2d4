import { setTimeout as sleep } from "node:timers/promises";
import type { DemoContract } from "@/lib/dispatch/contracts";
import { HttpClient, type HttpRequest } from "@/lib/http-client/http-client";
import { encodeWrite, WRITE_HEADERS, type WriteRequest } from "@/lib/remote-write/write-request";
import { SECOND_MS } from "@/lib/time/duration";

const WRITE_ATTEMPTS = 30;

/** Talks to Metricfold as the company's senders, dashboards and scripts would. */
export class DemoClient {
  private readonly http: HttpClient;

  constructor(private readonly target: DemoContract["config"]) {
    this.http = new HttpClient({
      basicAuth: { username: target.tenant, password: target.key },
      // It calls its own parent on this machine, by an address that a certificate seldom names.
      tls: { insecureSkipVerify: true },
    });
  }

  async get(path: string): Promise<unknown> {
    return JSON.parse(await this.send(this.target.webUrl + path, { method: "GET" }));
  }

  async post(path: string, content: object): Promise<void> {
    await this.send(this.target.webUrl + path, { method: "POST", body: JSON.stringify(content) });
  }

  /** Like Prometheus, it tries again unless the samples themselves were refused. */
  async write(request: WriteRequest): Promise<void> {
    const url = `${this.target.ingestUrl}/api/v1/write`;
    const body = encodeWrite(request);
    for (let attempt = 1; ; attempt++) {
      try {
        return void (await this.send(url, { method: "POST", headers: WRITE_HEADERS, body }));
      } catch (error) {
        if (attempt === WRITE_ATTEMPTS || (error as Error).cause === 400) throw error;
        await sleep(SECOND_MS);
      }
    }
  }

  private async send(url: string, request: HttpRequest): Promise<string> {
    const { statusCode, body } = await this.http.request(url, request);
    const text = await body.text();
    if (statusCode < 300) return text;
    throw new Error(`${url} answered ${statusCode}: ${text.trim()}`, { cause: statusCode });
  }
}
