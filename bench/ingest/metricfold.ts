import type { SettingTexts } from "@/lib/settings/read-settings";
import { startProduct } from "@/lib/testing/product";
import type { StartSubject } from "./subject";

/** The whole built product, with its key check and its journal as users get them. */
export function metricfold(settings?: SettingTexts): StartSubject {
  return async (rules, sink) => {
    const product = await startProduct({ store: sink, settings });
    await product.setRules(rules);
    return {
      name: "Metricfold",
      writeUrls: [product.writeUrl],
      authorization: product.authorization,
      pids: Object.values(await product.pids()),
      stop: () => product.stop(),
    };
  };
}
