import { useState, type ReactNode } from "react";
import { formatMonthlyCost, savePrice, usePrice } from "@/app/_client/price";
import { useSave } from "@/app/_client/save";
import { useStatus } from "@/app/_client/status";
import { Button } from "@/app/_ui/button";
import { TextField } from "@/app/_ui/field";
import { Loaded } from "@/app/_ui/states";
import { totalOf } from "@/lib/history/totals";
import type { Price } from "@/lib/price/price";
import { plural } from "@/lib/text/plural";

export function PriceForm(): ReactNode {
  return <Loaded query={usePrice()}>{(price) => <Form saved={price} />}</Loaded>;
}

function Form({ saved }: { saved: Price | null }): ReactNode {
  const [amount, setAmount] = useState(String(saved?.perThousandSeries ?? ""));
  const [currency, setCurrency] = useState(saved?.currency ?? "USD");
  const { stored } = totalOf(useStatus().data?.aggregation?.segments ?? []);
  const price = amount === "" ? null : { perThousandSeries: Number(amount), currency };
  const isChanged =
    price?.perThousandSeries !== saved?.perThousandSeries || price?.currency !== saved?.currency;
  const save = useSave(savePrice, price ? "Saved the price." : "Cleared the price.");

  return (
    <form
      className="flex flex-col gap-3 p-4"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate(price);
      }}
    >
      <div className="grid max-w-sm grid-cols-[1fr_5.5rem_auto] items-end gap-2">
        <TextField
          label="Per 1,000 series a month"
          type="number"
          min={0}
          step="any"
          placeholder="Not set"
          value={amount}
          onChange={setAmount}
        />
        <TextField
          label="Currency"
          required
          maxLength={3}
          value={currency}
          onChange={(text) => setCurrency(text.toUpperCase())}
        />
        <Button
          type="submit"
          variant={isChanged ? "primary" : "secondary"}
          disabled={!isChanged}
          isBusy={save.isPending}
        >
          Save
        </Button>
      </div>
      <p className="text-xs/6 text-muted">
        {price && /^[A-Z]{3}$/.test(currency)
          ? `The ${plural(stored, "series", "series")} stored now cost ${formatMonthlyCost(stored, price)} a month.`
          : "Without a price and a currency code, savings are shown as series alone."}
      </p>
    </form>
  );
}
