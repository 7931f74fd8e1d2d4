import { monotonicFactory } from "ulid";
import type { Database } from "@/lib/db/database";
import { UserError } from "@/lib/errors/user-error";
import { inBatches } from "@/lib/usage/batches";
import { expiryOf, type ExemptionDraft, type StoredExemption } from "./exemption";
import type { Exemption } from "./recommendation";

export const MAX_EXEMPTIONS = 10_000;

interface Row {
  id: string;
  segmentId: string;
  definition: string;
  createdAt: Date;
  updatedAt: Date;
  expiresAt: Date | null;
}

/** Ids sort by creation, which is the order of every listing. */
const nextId = monotonicFactory();

/** One segment's exemptions, the expired ones included. */
export class SegmentExemptions {
  constructor(
    private readonly db: Database,
    private readonly segmentId: string,
  ) {}

  async list(): Promise<StoredExemption[]> {
    const where = { segmentId: this.segmentId };
    return (await this.db.exemption.findMany({ where, orderBy: { id: "asc" } })).map(toStored);
  }

  async get(id: string): Promise<StoredExemption> {
    const row = await this.db.exemption.findFirst({ where: { id, segmentId: this.segmentId } });
    if (!row) throw notFound(id);
    return toStored(row);
  }

  /** All or none. */
  async create(drafts: ExemptionDraft[], nowMs: number): Promise<StoredExemption[]> {
    const { segmentId } = this;
    const rows = drafts.map((draft) => {
      return { id: nextId(), segmentId, createdAt: new Date(nowMs), ...toColumns(draft, nowMs) };
    });
    await this.db.$transaction(async (tx) => {
      if ((await tx.exemption.count()) + rows.length > MAX_EXEMPTIONS) {
        throw new UserError(`there can be at most ${MAX_EXEMPTIONS} exemptions; remove some first`);
      }
      for (const data of inBatches(rows)) await tx.exemption.createMany({ data });
    });
    return rows.map(toStored);
  }

  async update(id: string, draft: ExemptionDraft, nowMs: number): Promise<void> {
    const where = { id, segmentId: this.segmentId };
    const { count } = await this.db.exemption.updateMany({ where, data: toColumns(draft, nowMs) });
    if (count === 0) throw notFound(id);
  }

  async delete(id: string): Promise<void> {
    const { count } = await this.db.exemption.deleteMany({
      where: { id, segmentId: this.segmentId },
    });
    if (count === 0) throw notFound(id);
  }
}

export async function readActiveExemptions(db: Database, nowMs: number): Promise<Exemption[]> {
  const rows = await db.exemption.findMany({
    where: { OR: [{ expiresAt: null }, { expiresAt: { gt: new Date(nowMs) } }] },
    orderBy: { id: "asc" },
  });
  return rows.map((row) => {
    const { metric = "", match_type, keep_labels, disable_recommendations } = toStored(row);
    return {
      segmentId: row.segmentId,
      metric,
      match_type,
      keep_labels: keep_labels ?? [],
      disable_recommendations,
    };
  });
}

function toColumns(
  draft: ExemptionDraft,
  nowMs: number,
): Pick<Row, "definition" | "updatedAt" | "expiresAt"> {
  return {
    definition: JSON.stringify(draft),
    updatedAt: new Date(nowMs),
    expiresAt: expiryOf(draft, nowMs),
  };
}

function toStored({ id, definition, createdAt, updatedAt, expiresAt }: Row): StoredExemption {
  const draft = JSON.parse(definition) as ExemptionDraft;
  return {
    id,
    ...draft,
    ...(expiresAt && draft.active_interval && { expires_at: expiresAt.toISOString() }),
    created_at: createdAt.toISOString(),
    updated_at: updatedAt.toISOString(),
  };
}

function notFound(id: string): UserError {
  return new UserError(`this segment has no exemption ${JSON.stringify(id)}`, 404);
}
