import { MINUTE_MS, SECOND_MS } from "@/lib/time/duration";
import { checkClient, CLIENT_FIELDS } from "../components/client-block";
import { defaulted, optional, required, shape, type ArgsOf } from "../schema";
import { METRICS_RECEIVER } from "../signals";
import * as types from "../types";
import { ValueError } from "../values";

const DEFAULT_TIMEOUT_MS = 10 * SECOND_MS;
const MAX_TARGETS = 10_000;
const PARAMETER_PREFIX = "__param_";

const target: types.Type<Record<string, string>> = (value) => {
  // As in Prometheus, an empty label is an absent one.
  const given = Object.entries(types.labels(value)).filter(([, text]) => text !== "");
  const labels = Object.fromEntries(given);
  const address = labels.__address__ ?? "";
  if (!/^[\w.:[\]-]+$/.test(address) || !URL.canParse(`http://${address}`)) {
    throw new ValueError('has no valid __address__; write { __address__ = "host:port" }');
  }
  if (!/^https?$/.test(labels.__scheme__ ?? "http")) {
    throw new ValueError('has a __scheme__ other than "http" and "https"; use one of them');
  }
  // A bad one is refused here, where it has a place in the text.
  ownDuration(labels, "__scrape_interval__");
  ownDuration(labels, "__scrape_timeout__");
  return labels;
};

function ownDuration(labels: Record<string, string>, name: string): number | undefined {
  if (labels[name] === undefined) return undefined;
  return types.map(types.positiveDuration)({ [name]: labels[name] })[name];
}

export const SCRAPE = shape(
  {
    targets: required(types.list(target)),
    forward_to: required(types.list(METRICS_RECEIVER.type)),
    job_name: optional(types.string),
    scrape_interval: defaulted(types.positiveDuration, MINUTE_MS),
    scrape_timeout: optional(types.positiveDuration),
    scheme: defaulted(types.oneOf("http", "https"), "http"),
    metrics_path: defaulted(types.string, "/metrics"),
    params: defaulted(types.map(types.list(types.string)), {}),
    honor_labels: defaulted(types.boolean, false),
    honor_timestamps: defaulted(types.boolean, true),
    body_size_limit: defaulted(types.bytes, 64 * 1024 * 1024),
    sample_limit: defaulted(types.integer(0), 0),
    ...CLIENT_FIELDS,
  },
  (args, review) => {
    checkClient(args, review);
    if ((args.scrape_timeout ?? 0) > args.scrape_interval) {
      review.refuse("scrape_timeout", "scrape_timeout is above scrape_interval; lower it");
    }
    if (args.targets.length > MAX_TARGETS) {
      review.refuse("targets", `there are over ${MAX_TARGETS} targets; share them out`);
    }
  },
);

export type ScrapeArgs = ArgsOf<typeof SCRAPE>;

export interface Target {
  url: string;
  /** Those that its series get. */
  labels: Record<string, string>;
  intervalMs: number;
  timeoutMs: number;
}

export function targetOf(given: Record<string, string>, args: ScrapeArgs, id: string): Target {
  const labels: Record<string, string> = { instance: given.__address__, job: args.job_name || id };
  for (const name of Object.keys(given).sort()) {
    if (!name.startsWith("__")) labels[name] = given[name];
  }
  const intervalMs = ownDuration(given, "__scrape_interval__") ?? args.scrape_interval;
  const timeoutMs =
    ownDuration(given, "__scrape_timeout__") ?? args.scrape_timeout ?? DEFAULT_TIMEOUT_MS;
  return {
    url: urlOf(given, args),
    labels,
    intervalMs,
    timeoutMs: Math.min(timeoutMs, intervalMs),
  };
}

function urlOf(given: Record<string, string>, args: ScrapeArgs): string {
  const parameters = new Map(Object.entries(args.params));
  for (const [label, value] of Object.entries(given)) {
    if (!label.startsWith(PARAMETER_PREFIX)) continue;
    // As in Prometheus, a label takes the place of the first value only.
    const name = label.slice(PARAMETER_PREFIX.length);
    parameters.set(name, [value, ...(parameters.get(name) ?? []).slice(1)]);
  }

  const url = new URL(`${given.__scheme__ ?? args.scheme}://${given.__address__}`);
  url.pathname = given.__metrics_path__ ?? args.metrics_path;
  for (const [name, values] of parameters) {
    for (const value of values) url.searchParams.append(name, value);
  }
  url.searchParams.sort();
  return url.href;
}
