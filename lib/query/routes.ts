import type { Exchange } from "./exchange";
import { listExemplars, listLabels, listLabelValues, listSeries } from "./listing-routes";
import { listMetadata } from "./metadata-route";
import type { QueryApiOptions } from "./options";
import { answerQuery, explainQuery } from "./query-route";

type Handler = (exchange: Exchange, options: QueryApiOptions) => Promise<void>;

export interface Route {
  /** The store's path after `/api/v1/`: spelled by us, never copied from the request. */
  path: string;
  handler: Handler;
}

const API_PATH = /^(?:\/api\/prom|\/prometheus)?\/api\/v1\/(.*)$/;
const LABEL_VALUES_PATH = /^label\/([^/]+)\/values$/;

const relayAsGet: Handler = (exchange) => exchange.relay({ ...exchange.forwarded, method: "GET" });

/** Only what is listed here reaches the store, which keeps out its admin and write routes. */
const HANDLERS = new Map<string, Handler>([
  ["query", answerQuery],
  ["query_range", answerQuery],
  ["explain_query", explainQuery],
  ["series", listSeries],
  ["labels", listLabels],
  ["metadata", listMetadata],
  ["query_exemplars", listExemplars],
  ["format_query", (exchange) => exchange.relay()],
  ["rules", relayAsGet],
  ["alerts", relayAsGet],
  ["status/buildinfo", relayAsGet],
]);

/** What follows `/api/v1/` under any of the prefixes; undefined for a path outside the API. */
export function apiPathOf(pathname: string): string | undefined {
  return API_PATH.exec(pathname.replace(/\/{2,}/g, "/"))?.[1];
}

export function findRoute(pathname: string): Route | undefined {
  const path = apiPathOf(pathname) ?? "";
  const handler = HANDLERS.get(path);
  if (handler) return { path, handler };

  const label = decode(LABEL_VALUES_PATH.exec(path)?.[1]);
  // A store or a proxy that tidies paths could make another route of these.
  if (label === undefined || /^\.+$|[/\\]/.test(label)) return undefined;
  return {
    path: `label/${encodeURIComponent(label)}/values`,
    handler: (exchange, options) => listLabelValues(exchange, options, unescapeName(label)),
  };
}

/** Prometheus 3 spells the name `a.b` in a path as `U__a_2e_b`. */
function unescapeName(label: string): string {
  if (!label.startsWith("U__")) return label;
  return label
    .slice(3)
    .replace(/__|_([\da-f]{1,5})_/gi, (_escape, hex?: string) =>
      hex ? String.fromCodePoint(parseInt(hex, 16)) : "_",
    );
}

function decode(text: string | undefined): string | undefined {
  try {
    return text && decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
