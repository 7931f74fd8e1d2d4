import { UserError } from "@/lib/errors/user-error";

/** What one request, and one series, may hold. docs/limits.md lists these. */
export const WriteLimits = {
  seriesPerRequest: 500_000,
  samplesPerRequest: 2_000_000,
  metadataPerRequest: 100_000,
  labelsPerSeries: 128,
  labelNameBytes: 1024,
  labelValueBytes: 16 * 1024,
  labelBytesPerSeries: 64 * 1024,
} as const;

export function tooMany(things: string, limit: number): UserError {
  return new UserError(`The request has more than ${limit} ${things}; send smaller batches`, 413);
}
