/** Field tags of remote write 1.0, for the hot path that reads and writes it by hand. */
export const Tag = {
  series: 0x0a,
  metadata: 0x1a,
  label: 0x0a,
  sample: 0x12,
  exemplar: 0x1a,
  histogram: 0x22,
  delta: 1000 << 3,
  labelName: 0x0a,
  labelValue: 0x12,
  sampleValue: 0x09,
  sampleTimestamp: 0x10,
  exemplarValue: 0x11,
  exemplarTimestamp: 0x18,
} as const;

/** The two halves of the NaN that ends a series. */
export const STALE_HIGH_BITS = 0x7ff00000;
export const STALE_LOW_BITS = 2;

export const WRITE_HEADERS = {
  "content-type": "application/x-protobuf",
  "content-encoding": "snappy",
  "x-prometheus-remote-write-version": "0.1.0",
} as const;

/** How many bytes a varint takes. Negative numbers always take ten. */
export function varintLength(value: number): number {
  if (value < 0) return 10;
  let length = 1;
  for (let limit = 128; value >= limit; limit *= 128) length++;
  return length;
}
