/** The aggregation that an output series holds, such as `sum:counter`. */
export const AGGREGATION_LABEL = "__aggregation__";

/**
 * Sorted and comma-separated: the rule's `drop_labels`, or under `keep_labels` the labels that the
 * inputs really lost (absent if they lost none).
 */
export const DROPPED_LABELS_LABEL = "__dropped_labels__";

/** The segment's id, where a segment other than the default one loses the segment label. */
export const SEGMENT_LABEL = "__segment__";

export const MARKER_LABELS: readonly string[] = [
  AGGREGATION_LABEL,
  DROPPED_LABELS_LABEL,
  SEGMENT_LABEL,
];
