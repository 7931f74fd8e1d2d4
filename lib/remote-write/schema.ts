import protobuf from "protobufjs";

/**
 * Remote write 1.0, which is also the form in which the journal keeps every write. Sample values are
 * declared as their bits, because a stale marker is one particular NaN and JavaScript changes it.
 * `delta` is our own field: it marks samples that have yet to be made cumulative.
 */
const SCHEMA = `
  syntax = "proto3";
  message WriteRequest {
    repeated TimeSeries timeseries = 1;
    repeated MetricMetadata metadata = 3;
  }
  message TimeSeries {
    repeated Label labels = 1;
    repeated Sample samples = 2;
    repeated bytes exemplars = 3;
    repeated bytes histograms = 4;
    bool delta = 1000;
  }
  message Label { string name = 1; string value = 2; }
  message Sample { fixed64 bits = 1; int64 timestamp = 2; }
  message Exemplar { repeated Label labels = 1; double value = 2; int64 timestamp = 3; }
  message MetricMetadata { int32 type = 1; string family = 2; string help = 4; string unit = 5; }

  // Histograms with whole counts. Any other kind stays in its bytes.
  message Histogram {
    optional uint64 count = 1;
    double sum = 3;
    sint32 schema = 4;
    double zero_threshold = 5;
    optional uint64 zero_count = 6;
    repeated Span negative_spans = 8;
    repeated sint64 negative_deltas = 9;
    repeated Span positive_spans = 11;
    repeated sint64 positive_deltas = 12;
    int64 timestamp_ms = 15;
  }
  message Span { sint32 offset = 1; uint32 length = 2; }

  // Views of a TimeSeries that read only a part of it.
  message RawLabels { repeated RawLabel labels = 1; }
  message RawLabel { bytes name = 1; bytes value = 2; }
  message Attachments { repeated bytes exemplars = 3; repeated bytes histograms = 4; }
`;

const { root } = protobuf.parse(SCHEMA);

export const WriteRequestMessage = root.lookupType("WriteRequest");
export const ExemplarMessage = root.lookupType("Exemplar");
export const MetadataMessage = root.lookupType("MetricMetadata");
export const HistogramMessage = root.lookupType("Histogram");
export const RawLabelsMessage = root.lookupType("RawLabels");
export const AttachmentsMessage = root.lookupType("Attachments");
