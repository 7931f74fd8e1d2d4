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
`;

const { root } = protobuf.parse(SCHEMA);

export const WriteRequestMessage = root.lookupType("WriteRequest");
export const ExemplarMessage = root.lookupType("Exemplar");
export const MetadataMessage = root.lookupType("MetricMetadata");
