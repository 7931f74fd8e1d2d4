import { flagOf } from "@/app/_server/flag";
import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { listUnparsedQueries } from "@/lib/usage/source-store";
import { checkUnparsed } from "@/lib/usage/unparsed-state";

export const GET = route("adaptive-metrics-usage:read", async (call) => {
  const { db, query, inquirer, rulebook } = call;
  const unparsed = await listUnparsedQueries(db, { limit: limitOf(query) });
  const queries = flagOf(query, "check")
    ? await checkUnparsed(unparsed, (usages) =>
        inquirer.ask("findBroken", rulebook.current.plan, usages),
      )
    : unparsed;
  return Response.json({ queries });
});
