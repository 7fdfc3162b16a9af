package io.windrow.core.type;

/**
 * The part that a value plays in a training instance. It is known when a query is compiled.
 *
 * @param buckets how many values a discrete feature can have, or 0 when it is a whole hash
 */
public record Signature(Kind kind, long buckets) {
  public static final Signature NONE = new Signature(Kind.NONE, 0);

  public enum Kind {
    NONE,
    CONTINUOUS,
    DISCRETE,
    LABEL
  }
}
