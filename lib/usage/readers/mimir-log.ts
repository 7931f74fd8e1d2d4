import { readString } from "@/lib/promql/literals";
import { isFields, textAt, type Fields, type FoundQuery } from "./reader";
import { labelValuesQuery } from "./variable-query";

const QUERY_STATS = /(?:(?:^|\s)msg=|"msg":)"query stats"/;
const LOGFMT_PAIR = /(?<![^\s])([^\s="]+)=("(?:[^"\\]|\\.)*"|\S*)/g;
const LABEL_VALUES_PATH = /\/label\/([^/]+)\/values$/;
/** A name, a list of matchers in braces, or both. A comma outside braces starts the next one. */
const SELECTOR = /(?:[^,{]|\{(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|[^}"'`])*\})+/g;

export function isMimirLog(text: string): boolean {
  // A dashboard or a rule may search logs for these very words, but inside a longer string.
  return (
    QUERY_STATS.test(text) &&
    /(?:^|\s)param_(?:query|match\[\])=|"param_(?:query|match\[\])":/.test(text)
  );
}

/** The queries in one line of the query-frontend's log, in logfmt or JSON. Most lines have none. */
export function readMimirLine(line: string): FoundQuery[] {
  const fields = QUERY_STATS.test(line) ? parseLine(line) : {};
  // What Mimir refused as malformed is no usage.
  if (String(fields.status_code) === "400") return [];

  const label = LABEL_VALUES_PATH.exec(textAt(fields, "path") ?? "")?.[1] ?? "";
  const selectors = textAt(fields, "param_match[]")?.match(SELECTOR) ?? [];
  const isExemplarQuery = textAt(fields, "path")?.endsWith("/query_exemplars");
  const query = isExemplarQuery ? undefined : textAt(fields, "param_query");
  const lastSeenAtMs = Date.parse(textAt(fields, "ts") ?? "");
  return [...(query ? [query] : []), ...selectors.map((each) => labelValuesQuery(each, label))].map(
    (text) => ({ kind: "query", place: "", query: text, count: 1, lastSeenAtMs }),
  );
}

function parseLine(line: string): Fields {
  if (line.startsWith("{")) {
    try {
      const fields: unknown = JSON.parse(line);
      return isFields(fields) ? fields : {};
    } catch {
      return {};
    }
  }
  return Object.fromEntries(
    Array.from(line.matchAll(LOGFMT_PAIR), ([, name, value]) => [
      name,
      value.startsWith('"') ? readString(value) : value,
    ]),
  );
}
