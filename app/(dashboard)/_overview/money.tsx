import Link from "next/link";
import type { ReactNode } from "react";
import { formatMonthlyCost, usePrice } from "@/app/_client/price";

interface MoneyProps {
  series: number;
  offersToSetPrice?: boolean;
}

/** What so many series cost at the user's price, on a line of its own. */
export function Money({ series, offersToSetPrice = false }: MoneyProps): ReactNode {
  const { data: price } = usePrice();
  if (price) {
    return (
      <div className="mt-2 border-t pt-2 tabular-nums">
        <span className="text-sm font-medium text-ink">{formatMonthlyCost(series, price)}</span> a
        month
      </div>
    );
  }
  if (price === undefined || !offersToSetPrice) return null;
  return (
    <>
      {" · "}
      <Link
        href="/settings#price"
        prefetch={false}
        className="whitespace-nowrap underline hover:text-ink"
      >
        set a price
      </Link>
    </>
  );
}
