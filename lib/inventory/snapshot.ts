import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { FileFormat } from "@/lib/journal/file-header";
import { readStateFile, writeStateFile } from "@/lib/journal/state-file";
import { LabelSets, type LabelSetsState } from "@/lib/series/label-sets";
import { assembleInventory, type Inventory, type SeriesListing } from "./inventory";

const FORMAT: FileFormat = { magic: "MFIN", version: 1 };

interface Snapshot {
  labelSets: LabelSetsState;
  listing: SeriesListing;
}

/** Dumps the tables as they are, so that the sorting by metric costs the reader, not the writes. */
export function saveInventory(path: string, labelSets: LabelSets, listing: SeriesListing): void {
  const snapshot: Snapshot = { labelSets: labelSets.save(), listing };
  writeStateFile(path, FORMAT, snapshot);
}

/** Reads a folder with one snapshot from each aggregator. No metric is in two of them. */
export function loadInventory(folder: string): Inventory {
  const snapshots = readdirSync(folder).map((name) =>
    readStateFile<Snapshot>(join(folder, name), FORMAT),
  );
  const metadata = snapshots.flatMap(({ listing }) => listing.metadata);
  return new Map(
    snapshots.flatMap(({ labelSets, listing }) => [
      ...assembleInventory(new LabelSets(labelSets), { ...listing, metadata }),
    ]),
  );
}
