import type { AggregationOptions } from "@/lib/aggregation/options";
import type { AggregationEvents, AggregationRequests } from "@/lib/aggregation/protocol";
import type { KeyRecord } from "@/lib/auth/keyring";
import type { ClusterSettings } from "@/lib/cluster/settings";
import type { Address } from "@/lib/network/address";
import type { PipelineConfig, PipelineRequests } from "@/lib/pipeline/protocol";
import type { RecommendationRequests, RecommenderSettings } from "@/lib/recommendations/protocol";

type Nothing = Record<never, never>;

export interface AggregationContract {
  config: Pick<
    AggregationOptions,
    "directory" | "listen" | "store" | "tuning" | "plan" | "planEffectiveAtMs"
  > & {
    cluster: ClusterSettings | undefined;
    tenant: string;
    keys: KeyRecord[];
  };
  requests: AggregationRequests & {
    replaceKeys(keys: KeyRecord[]): void;
    /** The port that it listens on, which the system chooses if the setting says 0. */
    port(): number;
  };
  events: AggregationEvents;
}

export interface RecommendationContract {
  config: RecommenderSettings & { databaseUrl: string };
  requests: RecommendationRequests;
  events: Nothing;
}

export interface SyslogContract {
  config: PipelineConfig;
  requests: PipelineRequests;
  events: Nothing;
}

export interface DemoContract {
  config: { webUrl: string; ingestUrl: string; tenant: string; key: string };
  requests: { sendLogsTo(address: Address | undefined): void };
  events: Nothing;
}
