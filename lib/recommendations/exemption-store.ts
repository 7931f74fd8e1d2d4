import { setImmediate as yieldToOthers } from "node:timers/promises";
import { monotonicFactory } from "ulid";
import { compare, type Difference, type Stamp } from "@/lib/changes/change";
import { recordChanges } from "@/lib/changes/change-store";
import { inBatches } from "@/lib/db/batches";
import type { Database, Transaction } from "@/lib/db/database";
import { UserError } from "@/lib/errors/user-error";
import { plural } from "@/lib/text/plural";
import { expiryOf, type ExemptionDraft, type StoredExemption } from "./exemption";
import type { Exemption } from "./recommendation";

const MAX_EXEMPTIONS = 10_000;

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
    return toStored(await this.find(this.db, id));
  }

  /** All or none. */
  async create(drafts: ExemptionDraft[], stamp: Stamp): Promise<StoredExemption[]> {
    const { segmentId } = this;
    const rows = drafts.map((draft) => {
      const createdAt = new Date(stamp.atMs);
      return { id: nextId(), segmentId, createdAt, ...toColumns(draft, stamp.atMs) };
    });
    await this.db.$transaction(async (tx) => {
      if ((await tx.exemption.count()) + rows.length > MAX_EXEMPTIONS) {
        throw new UserError(`there can be at most ${MAX_EXEMPTIONS} exemptions; remove some first`);
      }
      for (const data of inBatches(rows)) {
        await tx.exemption.createMany({ data });
        await yieldToOthers();
      }
      const differences = rows.map((row) => ({ name: nameOf(row), after: toRecorded(row) }));
      await this.record(tx, stamp, "Added", differences);
    });
    return rows.map(toStored);
  }

  async update(id: string, draft: ExemptionDraft, stamp: Stamp): Promise<void> {
    await this.db.$transaction(async (tx) => {
      const before = toRecorded(await this.find(tx, id));
      const row = await tx.exemption.update({ where: { id }, data: toColumns(draft, stamp.atMs) });
      await this.record(tx, stamp, "Changed", compare(nameOf(row), before, toRecorded(row)));
    });
  }

  async delete(id: string, stamp: Stamp): Promise<void> {
    await this.db.$transaction(async (tx) => {
      const row = await this.find(tx, id);
      await tx.exemption.delete({ where: { id } });
      await this.record(tx, stamp, "Removed", [{ name: nameOf(row), before: toRecorded(row) }]);
    });
  }

  private async find(db: Transaction, id: string): Promise<Row> {
    const row = await db.exemption.findFirst({ where: { id, segmentId: this.segmentId } });
    if (!row) throw new UserError(`this segment has no exemption ${JSON.stringify(id)}`, 404);
    return row;
  }

  private async record(
    tx: Transaction,
    stamp: Stamp,
    verb: string,
    differences: Difference[],
  ): Promise<void> {
    const { segmentId } = this;
    const what =
      differences.length === 1
        ? `the exemption for ${differences[0].name}`
        : plural(differences.length, "exemption");
    await recordChanges(tx, [
      { ...stamp, subject: "exemptions", segmentId, summary: `${verb} ${what}`, differences },
    ]);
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

/** Without the times of saving, which the history has of its own. */
function toRecorded(row: Row): object {
  const { created_at, updated_at, ...recorded } = toStored(row);
  return recorded;
}

function nameOf(row: Row): string {
  return toStored(row).metric || "every metric";
}
