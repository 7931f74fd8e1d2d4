import { compareFields, type Difference } from "@/lib/changes/change";

/** A line for each thing that is added, changed or removed, and under it the fields that differ. */
export function describeDifferences(differences: readonly Difference[]): string[] {
  return differences.flatMap(({ name, before, after }) => {
    const title = `  ${!before ? "+" : !after ? "-" : "~"} ${name}`;
    const lines = compareFields({ name, before, after }).map((field) => {
      const sides = [...(before ? [field.before] : []), ...(after ? [field.after] : [])];
      return `      ${field.name}: ${sides.map((side) => JSON.stringify(side) ?? "(not set)").join(" -> ")}`;
    });
    return [title, ...lines];
  });
}
