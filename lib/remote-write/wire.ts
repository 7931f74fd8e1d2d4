// Field tags of remote write 1.0, for the hot path that reads and writes it by hand. They are enums,
// like the other constants of that path, because the bundler puts an enum's numbers in place.
export enum RequestTag {
  series = 0x0a,
  metadata = 0x1a,
  /** Reserved in 1.0, so that a 2.0 message can be told from an empty one. */
  symbols = 0x22,
}

export enum SeriesTag {
  label = 0x0a,
  sample = 0x12,
  exemplar = 0x1a,
  histogram = 0x22,
  /** Our own field 1000. */
  delta = 0x1f40,
}

export enum LabelTag {
  name = 0x0a,
  value = 0x12,
}

export enum SampleTag {
  value = 0x09,
  timestamp = 0x10,
}

export enum ExemplarTag {
  value = 0x11,
  timestamp = 0x18,
}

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
