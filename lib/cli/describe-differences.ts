import { compare, RULE_ORDER, type Difference } from "@/lib/changes/change";

/** A line for each thing that is added, changed or removed, and under it the fields that differ. */
export function describeDifferences(differences: readonly Difference[]): string[] {
  return differences.flatMap(({ name, before, after }) => {
    const title = `  ${!before ? "+" : !after ? "-" : "~"} ${name}`;
    if (name === RULE_ORDER) return [title];

    const olds = new Map<string, unknown>(Object.entries(before ?? {}));
    const news = new Map<string, unknown>(Object.entries(after ?? {}));
    const fields = [...new Set([...olds.keys(), ...news.keys()])]
      .flatMap((field) => compare(field, olds.get(field), news.get(field)))
      // The title has the name, and an id says nothing to a reader.
      .filter(
        (field) =>
          field.name !== "id" && (before && after ? true : (field.before ?? field.after) !== name),
      );
    const lines = fields.map((field) => {
      const sides = [...(before ? [field.before] : []), ...(after ? [field.after] : [])];
      return `      ${field.name}: ${sides.map((side) => JSON.stringify(side) ?? "(not set)").join(" -> ")}`;
    });
    return [title, ...lines];
  });
}
