import { z } from "zod";

const MAX_PRICE = 1_000_000_000;
const PRICE_ADVICE = `use a number from 0 to ${MAX_PRICE}`;
const CURRENCY_ADVICE = 'use a code of three capitals, such as "USD"';

export const PriceSchema = z.strictObject(
  {
    perThousandSeries: z
      .number(PRICE_ADVICE)
      .min(0, PRICE_ADVICE)
      .max(MAX_PRICE, PRICE_ADVICE)
      .describe("What 1,000 active series cost a month."),
    currency: z.string(CURRENCY_ADVICE).regex(/^[A-Z]{3}$/, CURRENCY_ADVICE),
  },
  'use an object, such as {"perThousandSeries": 8, "currency": "USD"}',
);

export type Price = z.output<typeof PriceSchema>;
