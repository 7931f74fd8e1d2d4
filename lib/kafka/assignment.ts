import { createHash } from "node:crypto";

/**
 * Shares partitions out evenly. Each goes to the member that a hash of the two prefers, if that one
 * has room. So most stay where they are when a member comes or goes, and their state with them.
 */
export function assignPartitions(
  members: readonly string[],
  partitionCount: number,
): Map<string, number[]> {
  const shares = new Map(members.map((member): [string, number[]] => [member, []]));
  const evenShare = Math.floor(partitionCount / members.length);
  let spareCount = partitionCount % members.length;

  const pairings = [...shares]
    .flatMap(([member, share]) =>
      Array.from({ length: partitionCount }, (_, partition) => {
        const affinity = createHash("sha256")
          .update(`${member} ${partition}`)
          .digest()
          .readUInt32BE();
        return { share, partition, affinity };
      }),
    )
    .sort((one, other) => other.affinity - one.affinity);

  const assigned = new Set<number>();
  for (const { share, partition } of pairings) {
    const takesSpare = share.length === evenShare && spareCount > 0;
    if (assigned.has(partition) || (share.length >= evenShare && !takesSpare)) continue;
    if (takesSpare) spareCount--;
    share.push(partition);
    assigned.add(partition);
  }
  return shares;
}
