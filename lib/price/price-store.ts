import type { Database } from "@/lib/db/database";
import type { Price } from "./price";

const PRICE_ID = 1;

/** Null until someone sets it. */
export function readPrice(db: Database): Promise<Price | null> {
  return db.price.findUnique({ where: { id: PRICE_ID }, omit: { id: true } });
}

export async function savePrice(db: Database, price: Price): Promise<void> {
  await db.price.upsert({
    where: { id: PRICE_ID },
    create: { id: PRICE_ID, ...price },
    update: price,
  });
}

export async function clearPrice(db: Database): Promise<void> {
  await db.price.deleteMany();
}
