import { flagOf } from "@/app/_server/flag";
import { route } from "@/app/_server/route";
import { trialOf } from "@/app/_server/trials";

export const POST = route("adaptive-metrics-rules:write", async (call) => {
  const isForced = flagOf(call.query, "force");
  await call.trials.promote(call.key, trialOf(call), { isForced });
  return new Response();
});
