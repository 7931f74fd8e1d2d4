import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import { Card } from "@/app/_ui/card";
import { formatCount } from "@/app/_ui/format";
import { Table, type Column } from "@/app/_ui/table";
import type { ClusterMember, ClusterStatus } from "@/lib/aggregation/reports";
import { plural } from "@/lib/text/plural";

export function Members({ cluster }: { cluster: ClusterStatus }): ReactNode {
  const { nodeId, members, partitionCount, unownedCount } = cluster;
  const node: Column<ClusterMember> = {
    title: "Node",
    cell: ({ id, name }) => (
      <span className="flex items-center gap-2 font-medium">
        <span className="truncate">{name}</span>
        {id === nodeId && <Badge>this one</Badge>}
      </span>
    ),
  };
  return (
    <Card
      title="Cluster"
      note={`${plural(members.length, "node")}, ${plural(partitionCount, "partition")}`}
      actions={unownedCount > 0 && <Badge tone="warning">{unownedCount} between owners</Badge>}
    >
      <Table label="Nodes" columns={[node, ...COLUMNS]} rows={members} keyOf={({ id }) => id} />
    </Card>
  );
}

const COLUMNS: Array<Column<ClusterMember>> = [
  {
    title: "State",
    cell: ({ problem }) => (
      <span title={problem} className={problem ? "text-danger" : "text-muted"}>
        {problem ?? "running"}
      </span>
    ),
  },
  {
    title: "Partitions",
    className: "hidden text-muted md:table-cell",
    cell: ({ partitions }) => partitions.toSorted((one, other) => one - other).join(", "),
  },
  { title: "Series", className: "w-28 text-right", cell: ({ series }) => formatCount(series) },
];
