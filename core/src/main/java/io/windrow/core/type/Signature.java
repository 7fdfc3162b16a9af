package io.windrow.core.type;

/** The part that a value plays in a training instance. It is known when a query is compiled. */
public enum Signature {
  NONE,
  CONTINUOUS,
  /** A hash of a category, over the whole range of BIGINT. */
  DISCRETE,
  BINARY_LABEL,
  MULTICLASS_LABEL,
  REGRESSION_LABEL
}
