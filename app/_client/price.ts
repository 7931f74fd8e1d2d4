import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import type { Price } from "@/lib/price/price";
import { getJson, send } from "./http";

const PRICE_KEY = ["price"];

/** The data is null until someone sets a price. */
export function usePrice(): UseQueryResult<Price | null> {
  return useQuery({
    queryKey: PRICE_KEY,
    queryFn: ({ signal }) => getJson<Price | null>("/api/price", signal),
  });
}

/** Null clears it. */
export async function savePrice(price: Price | null): Promise<void> {
  await send(
    "/api/price",
    price ? { method: "PUT", body: JSON.stringify(price) } : { method: "DELETE" },
  );
}

/** What so many series cost a month, as in "$1,240" or "€8.50". */
export function formatMonthlyCost(series: number, { perThousandSeries, currency }: Price): string {
  const cost = (series / 1000) * perThousandSeries;
  const digits = Math.abs(cost) >= 100 ? { maximumFractionDigits: 0 } : {};
  return cost.toLocaleString("en-US", { style: "currency", currency, ...digits });
}
