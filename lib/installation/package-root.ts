import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folder of our package.json, whether this code runs from source or from a bundle. */
export function packageRoot(): string {
  let folder = import.meta.dirname;
  while (!existsSync(join(folder, "package.json"))) {
    if (dirname(folder) === folder) throw new Error("Metricfold's package.json is missing");
    folder = dirname(folder);
  }
  return folder;
}
