import { join } from "node:path";
import type { Logger } from "pino";
import type { Settings } from "@/lib/settings/table";
import { prepareBundledStore, type BundledStore } from "@/lib/store/bundled-store";
import { providePrometheus } from "@/lib/store/provide-prometheus";

export interface Store {
  writeUrl: string;
  queryUrl: string;
  /** Set if the store is ours to start and stop. */
  bundled?: BundledStore;
}

export async function chooseStore(
  settings: Settings,
  report: (step: string) => void,
  logger: Logger,
): Promise<Store> {
  const { storeWriteUrl, storeQueryUrl } = settings;
  if (storeWriteUrl && storeQueryUrl) return { writeUrl: storeWriteUrl, queryUrl: storeQueryUrl };

  const bundled = await prepareBundledStore({
    binary: await providePrometheus(report),
    folder: join(settings.dataDir, "prometheus"),
    retentionMs: settings.storeRetention,
    logger,
  });
  return { writeUrl: `${bundled.url}/api/v1/write`, queryUrl: bundled.url, bundled };
}
