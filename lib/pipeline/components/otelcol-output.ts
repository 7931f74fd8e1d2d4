import { defaulted, requiredBlock, shape } from "../schema";
import { OTEL_CONSUMER } from "../signals";
import * as types from "../types";

const consumers = defaulted(types.list(OTEL_CONSUMER.type), []);

export const OUTPUT = requiredBlock(
  shape({ logs: consumers, metrics: consumers, traces: consumers }, (args, review) => {
    for (const name of ["metrics", "traces"] as const) {
      if (args[name].length > 0) review.warn(name, `only logs flow here; leave ${name} empty`);
    }
  }),
);
