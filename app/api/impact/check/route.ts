import { readBytes } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import type { CheckResult } from "@/lib/impact/impact";

/** Holds a dashboard or a rule file against the rules in force, and keeps nothing of it. */
export const POST = route("adaptive-metrics-rules:read", async (call) => {
  const { request, query, clock, inquirer, rulebook, uploads } = call;
  const source = query.get("name") || "the file";
  const found = await uploads.read(source, await readBytes(request), clock());
  const usages = found.map((each) => ({ ...each, source }));
  const broken = await inquirer.ask("findBroken", rulebook.current.plan, usages);
  return Response.json({ queries: usages.length, broken } satisfies CheckResult);
});
