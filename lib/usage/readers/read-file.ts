import { parseAllDocuments } from "yaml";
import { messageOf, UserError } from "@/lib/errors/user-error";
import { describePosition } from "@/lib/text/decode-text";
import { parseJson } from "@/lib/text/parse-json";
import { readDashboardV1 } from "./dashboard-v1";
import { readQueryLog } from "./query-log";
import type { DocumentReader, FoundQuery } from "./reader";
import { readRuleFile } from "./rule-file";

const DOCUMENT_READERS: DocumentReader[] = [readDashboardV1, readRuleFile];
const FORMS = "a Grafana dashboard, a Prometheus rule file or a Prometheus query log";
const JSON_START = /^\s*(?:[{[]|\/[/*])/;

/** Finds the queries in a file, whose form is told from its content. */
export function readUsageFile(text: string, nowMs: number): FoundQuery[] {
  const logged = readQueryLog(text, nowMs);
  if (logged) return logged;

  const documents = JSON_START.test(text) ? [parseJson(text)] : parseYaml(text);
  if (documents.length === 0) throw new UserError(`the file is empty; send ${FORMS}`);
  return documents.flatMap(readDocument);
}

function readDocument(document: unknown): FoundQuery[] {
  for (const read of DOCUMENT_READERS) {
    const found = read(document);
    if (found) return found;
  }
  throw new UserError(`found neither "panels" nor "groups"; send ${FORMS}`);
}

function parseYaml(text: string): unknown[] {
  const documents = parseAllDocuments(text, { merge: true, prettyErrors: false });
  const [error] = documents.flatMap((document) => document.errors);
  if (error) throw new UserError(`${describePosition(text, error.pos[0])}: ${error.message}`);
  try {
    return documents.map((document): unknown => document.toJS()).filter((value) => value !== null);
  } catch (cause) {
    throw new UserError(`this YAML cannot be expanded: ${messageOf(cause)}`);
  }
}
