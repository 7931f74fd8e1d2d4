import { messageOf } from "@/lib/errors/user-error";
import type { FoundQuery } from "../readers/reader";
import type { SourceId } from "../usage";

/** What one look at one source found. */
export type SourceReading = SourceId & ({ queries: FoundQuery[] } | { error: string });

export async function attempt(
  source: SourceId,
  read: () => Promise<FoundQuery[]>,
): Promise<SourceReading> {
  try {
    return { ...source, queries: await read() };
  } catch (error) {
    return { ...source, error: messageOf(error) };
  }
}
