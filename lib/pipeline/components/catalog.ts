import type { Component } from "../component";
import { lokiRelabel } from "./loki-relabel";
import { lokiSourceSyslog } from "./loki-source-syslog";
import { lokiWrite } from "./loki-write";
import { otelcolExporterSyslog } from "./otelcol-exporter-syslog";
import { otelcolProcessorTransform } from "./otelcol-processor-transform";
import { otelcolReceiverLoki } from "./otelcol-receiver-loki";
import { otelcolStorageFile } from "./otelcol-storage-file";
import { prometheusRemoteWrite } from "./prometheus-remote-write";
import { prometheusScrape } from "./prometheus-scrape";
import { remoteHttp } from "./remote-http";

export const COMPONENTS: ReadonlyMap<string, Component> = new Map(
  [
    lokiSourceSyslog,
    lokiRelabel,
    lokiWrite,
    otelcolReceiverLoki,
    otelcolProcessorTransform,
    otelcolExporterSyslog,
    otelcolStorageFile,
    remoteHttp,
    prometheusScrape,
    prometheusRemoteWrite,
  ].map((component) => [component.name, component]),
);
