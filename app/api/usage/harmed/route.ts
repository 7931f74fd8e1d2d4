import { flagOf } from "@/app/_server/flag";
import { limitOf } from "@/app/_server/limit";
import { route } from "@/app/_server/route";
import { checkHarms } from "@/lib/usage/harm-state";
import { listHarmedQueries } from "@/lib/usage/usage-store";

export const GET = route(
  "adaptive-metrics-usage:read",
  async ({ db, query, inquirer, rulebook }) => {
    const harms = await listHarmedQueries(db, limitOf(query));
    const queries = flagOf(query, "check")
      ? await checkHarms(harms, (usages) =>
          inquirer.ask("findBroken", rulebook.current.plan, usages),
        )
      : harms;
    return Response.json({ queries });
  },
);
