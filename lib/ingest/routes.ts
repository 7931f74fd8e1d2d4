import type { IncomingHttpHeaders } from "node:http";
import { influx } from "./influx/influx";
import { otlp } from "./otlp/otlp";
import type { Protocol } from "./protocol";
import { isVersion2 } from "./remote-write/negotiation";
import { remoteWrite1 } from "./remote-write/version-1";
import { remoteWrite2 } from "./remote-write/version-2";

/** The paths of Prometheus, Mimir, Grafana Cloud and InfluxDB, so that a sender changes only its host. */
export const ROUTES: ReadonlyMap<string, Protocol> = new Map([
  ["/api/v1/write", remoteWrite1],
  ["/api/v1/push", remoteWrite1],
  ["/api/prom/push", remoteWrite1],
  ["/v1/metrics", otlp],
  ["/otlp/v1/metrics", otlp],
  ["/api/v1/push/influx/write", influx],
  ["/write", influx],
  ["/api/v2/write", influx],
]);

export function findProtocol(path: string, headers: IncomingHttpHeaders): Protocol | undefined {
  const protocol = ROUTES.get(path);
  return protocol === remoteWrite1 && isVersion2(headers) ? remoteWrite2 : protocol;
}

export function protocolNamed(name: string): Protocol {
  const protocol = [remoteWrite1, remoteWrite2, otlp, influx].find((each) => each.name === name);
  if (!protocol) throw new Error(`there is no protocol named ${name}`);
  return protocol;
}
