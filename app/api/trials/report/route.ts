import { route } from "@/app/_server/route";
import { trialOf } from "@/app/_server/trials";

/** It holds samples, so it takes the scope of the query API. */
export const GET = route("metrics:read", async (call) =>
  Response.json(await call.trials.report(trialOf(call))),
);
