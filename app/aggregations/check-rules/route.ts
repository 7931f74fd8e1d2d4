import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { isUserError } from "@/lib/errors/user-error";
import { checkRules } from "@/lib/rules/parse-rules";

export const POST = route("adaptive-metrics-rules:write", async ({ request }) => {
  const problems = await findProblems(request);
  return Response.json(problems, { status: problems.length > 0 ? 400 : 200 });
});

/** Clients decode the answer as a list, so text that is not JSON is a problem like any other. */
async function findProblems(request: Request): Promise<string[]> {
  try {
    return checkRules(await readJson(request)).problems;
  } catch (error) {
    if (isUserError(error) && error.status === 400) return [error.message];
    throw error;
  }
}
