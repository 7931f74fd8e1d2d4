import { readJson } from "@/app/_server/body";
import { route } from "@/app/_server/route";
import { parseWith } from "@/lib/errors/schema-problems";
import { PriceSchema } from "@/lib/price/price";
import { clearPrice, readPrice, savePrice } from "@/lib/price/price-store";

export const GET = route("adaptive-metrics-config:read", async ({ db }) =>
  Response.json(await readPrice(db)),
);

export const PUT = route("adaptive-metrics-config:write", async ({ db, request }) => {
  const price = parseWith(PriceSchema, await readJson(request), "the price");
  await savePrice(db, price);
  return Response.json(price);
});

export const DELETE = route("adaptive-metrics-config:write", async ({ db }) => {
  await clearPrice(db);
  return new Response();
});
