package io.windrow.compiler.period;

import com.google.common.primitives.Longs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ValueText;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * The times from one on and before another, in milliseconds, or in the unit of a column of
 * integers.
 *
 * @param time the SQL expression that gives a row's time, or null for that by which the query
 *     orders its first table
 */
public record Period(@Nullable Long from, @Nullable Long to, @Nullable String time) {
  public Period {
    if (from != null && to != null && from >= to) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "the period is empty: it starts at its first time, and ends just before its second");
    }
  }

  /** A bound as a user writes it: an integer, or a time in the zone. Null if it is neither. */
  public static @Nullable Long parseBound(String text, ZoneId zone) {
    return text.matches("-?[0-9]+") ? Longs.tryParse(text) : ValueText.parseTimestamp(text, zone);
  }

  Interval interval() {
    return new Interval(from == null ? Long.MIN_VALUE : from, to == null ? Long.MAX_VALUE : to - 1);
  }
}
