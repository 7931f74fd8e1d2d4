import { expect, test } from "vitest";
import { InventoryBuilder } from "./inventory-builder";

function fleet() {
  const builder = new InventoryBuilder();
  for (const pod of ["a", "b", "c", "a"]) {
    for (const le of ["1", "+Inf"]) {
      builder.add({ __name__: "latency_bucket", pod, le, zone: pod === "c" ? "" : "east" });
    }
  }
  builder.add({ __name__: "size", pod: "a" }, { nativeHistogram: true });
  builder.describe({ family: "latency", type: "histogram", help: "", unit: "" });
  return builder.build();
}

test("knows each metric's series, labels and type", () => {
  const latency = fleet().get("latency_bucket")!;
  expect(latency.series.size).toBe(6);
  expect(latency.series.labelNames()).toEqual(["le", "pod", "zone"]);
  expect(latency.metadata?.type).toBe("histogram");
  expect(latency.hasNativeHistograms).toBe(false);
  expect(fleet().get("size")).toMatchObject({ hasNativeHistograms: true, metadata: undefined });
});

test("counts the series that remain, where a missing label is a value of its own", () => {
  const { series } = fleet().get("latency_bucket")!;
  expect(series.countGroups([])).toBe(1);
  expect(series.countGroups(["le", "zone"])).toBe(4);
  expect(Object.fromEntries(series.countByValue("zone"))).toEqual({ east: 4, "": 2 });
});
