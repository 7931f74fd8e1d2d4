import { hash, randomInt } from "node:crypto";
import type { MetricMetadata } from "@/lib/inventory/metadata";
import type { Series } from "@/lib/remote-write/write-request";
import { familiesOfService, NODE_COUNT, NODE_FAMILIES, SERVICES, type Service } from "./company";
import { Target } from "./target";

/** Every pod and machine of the simulated company. */
export class Fleet {
  private readonly pods = SERVICES.flatMap((service) =>
    Array.from({ length: service.pods }, (_, index) => ({
      service,
      target: createPod(service, index),
    })),
  );
  private readonly nodes = Array.from(
    { length: NODE_COUNT },
    (_, index) => new Target({ job: "node", instance: nodeName(index) }, NODE_FAMILIES),
  );

  get metadata(): MetricMetadata[] {
    const families = [...SERVICES.flatMap(familiesOfService), ...NODE_FAMILIES];
    const byName = new Map(families.map((family) => [family.name, family]));
    return Array.from(byName.values(), ({ name, type, help }) => ({
      family: name,
      type,
      help,
      unit: "",
    }));
  }

  /** Scrapes one of several equal shares of the targets, as Prometheus spreads its scrapes. */
  scrape(nowMs: number, share: number, shares: number): Series[] {
    const targets = [...this.pods.map(({ target }) => target), ...this.nodes];
    return targets.flatMap((target, index) =>
      index % shares === share ? target.scrape(nowMs) : [],
    );
  }

  restartPod(): void {
    this.pods[randomInt(this.pods.length)].target.restart();
  }

  /** Puts a pod with a new name in an old one's place. Returns the old one's stale markers. */
  replacePod(nowMs: number): Series[] {
    const pod = this.pods[randomInt(this.pods.length)];
    const markers = pod.target.retire(nowMs);
    pod.target = createPod(pod.service, nowMs);
    return markers;
  }
}

/** The same seed gives the same labels, so that a restarted demo goes on with the same series. */
function createPod(service: Service, seed: number): Target {
  const suffix = hash("sha256", `${service.name} ${seed}`).slice(0, 8);
  const labels = {
    team: service.team,
    job: service.name,
    pod: `${service.name}-${suffix}`,
    node: nodeName(Number.parseInt(suffix, 16) % NODE_COUNT),
  };
  return new Target(labels, familiesOfService(service));
}

function nodeName(index: number): string {
  return `node-${String(index + 1).padStart(2, "0")}`;
}
