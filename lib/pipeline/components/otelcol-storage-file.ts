import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { defineComponent } from "../component";
import { defaulted, optional, shape, type ArgsOf } from "../schema";
import * as types from "../types";

export interface Storage {
  directory: string;
  fsync: boolean;
}

export const STORAGE = types.capsuleKind<Storage>(
  "a storage handler",
  "otelcol.storage.file.NAME.handler",
);

const FILE_STORAGE = shape(
  {
    directory: optional(types.string),
    create_directory: defaulted(types.boolean, true),
    fsync: defaulted(types.boolean, false),
  },
  ({ directory, create_directory: mayCreate }, review) => {
    if (!directory || mayCreate || existsSync(directory)) return;
    review.refuse("directory", `${directory} does not exist; make it, or set create_directory`);
  },
);

function storageOf(
  { directory, fsync }: ArgsOf<typeof FILE_STORAGE>,
  place: { id: string; directory: string },
): Storage {
  return { directory: directory ? resolve(directory) : join(place.directory, place.id), fsync };
}

export const otelcolStorageFile = defineComponent({
  name: "otelcol.storage.file",
  shape: FILE_STORAGE,
  derived: { name: "handler", of: (args, place) => STORAGE.wrap(storageOf(args, place)) },
  keep: () => undefined,

  start(args, context) {
    const { directory } = storageOf(args, context);
    mkdirSync(directory, { recursive: true, mode: 0o750 });
    return { report: () => ({ details: [["Directory", directory]], metrics: [] }) };
  },
});
