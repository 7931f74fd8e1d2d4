import protobuf, { type Long } from "protobufjs";

/** The parts of OTLP's metrics service that have a place in Prometheus. */
const SCHEMA = `
  syntax = "proto3";
  message ExportRequest { repeated ResourceMetrics resource_metrics = 1; }
  message ResourceMetrics { Resource resource = 1; repeated ScopeMetrics scope_metrics = 2; }
  message Resource { repeated KeyValue attributes = 1; }
  message ScopeMetrics { repeated Metric metrics = 2; }
  message Metric {
    string name = 1;
    string description = 2;
    string unit = 3;
    Sum gauge = 5;
    Sum sum = 7;
    Histogram histogram = 9;
    ExponentialHistogram exponential_histogram = 10;
    Summary summary = 11;
  }
  enum Temporality {
    AGGREGATION_TEMPORALITY_UNSPECIFIED = 0;
    AGGREGATION_TEMPORALITY_DELTA = 1;
    AGGREGATION_TEMPORALITY_CUMULATIVE = 2;
  }
  message Sum {
    repeated NumberPoint data_points = 1;
    Temporality aggregation_temporality = 2;
    bool is_monotonic = 3;
  }
  message Histogram {
    repeated HistogramPoint data_points = 1;
    Temporality aggregation_temporality = 2;
  }
  message ExponentialHistogram {
    repeated ExponentialPoint data_points = 1;
    Temporality aggregation_temporality = 2;
  }
  message Summary { repeated SummaryPoint data_points = 1; }

  message NumberPoint {
    fixed64 time_unix_nano = 3;
    optional double as_double = 4;
    repeated Exemplar exemplars = 5;
    optional sfixed64 as_int = 6;
    repeated KeyValue attributes = 7;
    uint32 flags = 8;
  }
  message HistogramPoint {
    fixed64 time_unix_nano = 3;
    fixed64 count = 4;
    optional double sum = 5;
    repeated fixed64 bucket_counts = 6;
    repeated double explicit_bounds = 7;
    repeated Exemplar exemplars = 8;
    repeated KeyValue attributes = 9;
    uint32 flags = 10;
  }
  message ExponentialPoint {
    repeated KeyValue attributes = 1;
    fixed64 time_unix_nano = 3;
    fixed64 count = 4;
    double sum = 5;
    sint32 scale = 6;
    fixed64 zero_count = 7;
    Buckets positive = 8;
    Buckets negative = 9;
    uint32 flags = 10;
    repeated Exemplar exemplars = 11;
    double zero_threshold = 14;
  }
  message Buckets { sint32 offset = 1; repeated uint64 bucket_counts = 2; }
  message SummaryPoint {
    fixed64 time_unix_nano = 3;
    fixed64 count = 4;
    double sum = 5;
    repeated Quantile quantile_values = 6;
    repeated KeyValue attributes = 7;
    uint32 flags = 8;
  }
  message Quantile { double quantile = 1; double value = 2; }
  message Exemplar {
    fixed64 time_unix_nano = 2;
    optional double as_double = 3;
    bytes span_id = 4;
    bytes trace_id = 5;
    optional sfixed64 as_int = 6;
    repeated KeyValue filtered_attributes = 7;
  }

  message KeyValue { string key = 1; AnyValue value = 2; }
  message AnyValue {
    optional string string_value = 1;
    optional bool bool_value = 2;
    optional int64 int_value = 3;
    optional double double_value = 4;
    ValueList array_value = 5;
    KeyValueList kvlist_value = 6;
    optional bytes bytes_value = 7;
  }
  message ValueList { repeated AnyValue values = 1; }
  message KeyValueList { repeated KeyValue values = 1; }

  message ExportResponse { PartialSuccess partial_success = 1; }
  message PartialSuccess { int64 rejected_data_points = 1; string error_message = 2; }
  message Status { int32 code = 1; string message = 2; }
`;

const { root } = protobuf.parse(SCHEMA);

export const ExportRequestMessage = root.lookupType("ExportRequest");
export const ExportResponseMessage = root.lookupType("ExportResponse");
export const StatusMessage = root.lookupType("Status");

export const DELTA = 1;
export const NO_RECORDED_VALUE = 1;

export interface ExportRequest {
  resourceMetrics: ResourceMetrics[];
}

export interface ResourceMetrics {
  resource: { attributes: KeyValue[] } | null;
  scopeMetrics: Array<{ metrics: Metric[] }>;
}

interface Points<Kind> {
  dataPoints: Kind[];
  aggregationTemporality?: number;
  isMonotonic?: boolean;
}

export interface Metric {
  name: string;
  description: string;
  unit: string;
  gauge: Points<NumberPoint> | null;
  sum: Points<NumberPoint> | null;
  histogram: Points<HistogramPoint> | null;
  exponentialHistogram: Points<ExponentialPoint> | null;
  summary: Points<SummaryPoint> | null;
}

export interface Point {
  timeUnixNano: Long;
  attributes: KeyValue[];
  flags: number;
}

export interface NumberValue {
  asDouble: number | null;
  asInt: Long;
}

export interface NumberPoint extends Point, NumberValue {
  exemplars: Exemplar[];
}

export interface HistogramPoint extends Point {
  count: Long;
  sum: number | null;
  bucketCounts: Long[];
  explicitBounds: number[];
  exemplars: Exemplar[];
}

export interface ExponentialBuckets {
  offset: number;
  bucketCounts: Long[];
}

export interface ExponentialPoint extends Point {
  count: Long;
  sum: number;
  scale: number;
  zeroCount: Long;
  zeroThreshold: number;
  positive: ExponentialBuckets | null;
  negative: ExponentialBuckets | null;
  exemplars: Exemplar[];
}

export interface SummaryPoint extends Point {
  count: Long;
  sum: number;
  quantileValues: Array<{ quantile: number; value: number }>;
}

export interface Exemplar extends NumberValue {
  timeUnixNano: Long;
  spanId: Uint8Array;
  traceId: Uint8Array;
  filteredAttributes: KeyValue[];
}

export interface KeyValue {
  key: string;
  value: AnyValue | null;
}

export interface AnyValue {
  stringValue: string | null;
  boolValue: boolean | null;
  intValue: Long;
  doubleValue: number | null;
  arrayValue: { values: AnyValue[] } | null;
  kvlistValue: { values: KeyValue[] } | null;
  bytesValue: Uint8Array;
}
