package io.windrow.core.aggregate.state;

import java.util.Collection;

/** Rough sizes of boxed values on the heap. */
final class Footprints {
  private Footprints() {}

  /** A collection with an entry for each of the values. */
  static long of(Collection<?> values) {
    long bytes = 64;
    for (Object value : values) {
      bytes +=
          value instanceof String text
              ? 72 + text.length()
              : value instanceof Collection<?> array ? of(array) : 48;
    }
    return bytes;
  }
}
