import type { Trial } from "@/lib/trials/trial";
import type { Call } from "./route";
import { segmentIdOf } from "./rule-sets";

/** The trial that `?segment=` and `?metric=` name. */
export function trialOf(call: Call): Trial {
  return call.trials.find(segmentIdOf(call), call.query.get("metric") ?? "");
}
