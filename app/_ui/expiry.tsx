import { useState, type ReactNode } from "react";
import { Badge } from "./badge";
import { formatDay } from "./format";

/** When something ends. Go clients spell "never" as a time in the year 1. */
export function Expiry({ at }: { at: string | null | undefined }): ReactNode {
  const [nowMs] = useState(Date.now);
  const atMs = Date.parse(at ?? "");
  if (!(atMs > 0)) return "Never";
  if (atMs <= nowMs) return <Badge tone="warning">Expired</Badge>;
  return <time title={new Date(atMs).toLocaleString("en-US")}>{formatDay(atMs)}</time>;
}
