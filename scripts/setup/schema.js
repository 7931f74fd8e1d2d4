import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./steps.js";

/**
 * The files of the one Prisma schema, as they are for a kind of database.
 * @param {"sqlite" | "postgresql"} dialect
 */
export function readSchema(dialect) {
  const folder = join(ROOT, "prisma", "schema");
  return readdirSync(folder).map((path) => {
    const content = readFileSync(join(folder, path), "utf8");
    if (dialect === "sqlite") return { path, content };
    return {
      path,
      content: content
        .replace('"sqlite"', `"${dialect}"`)
        .replace("/generated", `/generated/${dialect}`),
    };
  });
}
