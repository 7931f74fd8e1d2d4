import type { Rule } from "@/lib/rules/rule";
import type { TestProduct } from "@/lib/testing/product";
import { requestCounter } from "@/lib/testing/sample-series";

/** Imports a dashboard called "Shop", from its panels' queries by their titles. */
export async function importPanels(product: TestProduct, queries: Record<string, string>) {
  const panels = Object.entries(queries).map(([title, expr]) => ({ title, targets: [{ expr }] }));
  await product.call("/api/usage/import?name=shop", { json: { title: "Shop", panels } });
}

/** Gives each metric 120 series and a recommendation. A panel reads the first by `code`. */
export async function recommendRules(product: TestProduct, metrics: string[]): Promise<void> {
  await product.write({ series: metrics.flatMap((metric) => requestCounter(metric)) });
  await importPanels(product, { Errors: `sum by (code) (rate(${metrics[0]}[5m]))` });
  await product.call("/aggregations/recommendations/run", { method: "POST" });
}

export async function ruledMetrics(product: TestProduct): Promise<string[]> {
  return (await product.call<Rule[]>("/aggregations/rules")).map(({ metric }) => metric);
}
