import { UserError } from "@/lib/errors/user-error";
import { fieldAt } from "../readers/reader";
import { readRuleGroups } from "../readers/rules";
import { withApi, type Endpoint } from "./json-api";
import { attempt, type SourceReading } from "./source";

/** The alerting and recording rules that the store itself evaluates. */
export function readStoreRules(store: Endpoint): Promise<SourceReading> {
  return attempt({ kind: "store", name: "The store's rules" }, async () => {
    const answer = await withApi(store, (api) =>
      api.get("/api/v1/rules", { exclude_alerts: "true" }),
    );
    if (fieldAt(answer, "status") !== "success") {
      throw new UserError("/api/v1/rules did not answer as Prometheus does; check the store's URL");
    }
    return readRuleGroups(fieldAt(answer, "data", "groups"), new Map());
  });
}
