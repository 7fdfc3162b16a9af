package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.api.function.SqlType;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Checked;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.function.declare.Overload;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import org.jspecify.annotations.Nullable;

/** Functions that take times apart and round them down, in the query's time zone. */
@Category("Dates and times")
public final class DateParts {
  /** Monday, 2000-01-03, from which DuckDB counts buckets. */
  private static final long BUCKET_ORIGIN = 946_857_600_000L;

  private static final long DAY_MILLIS = 86_400_000;

  private DateParts() {}

  /** Refuses a constant that names no part. */
  public static final class AnyPart implements Checked.Check {
    @Override
    public boolean accepts(@Nullable String constant) {
      if (constant != null) {
        DatePart.named(constant);
      }
      return true;
    }
  }

  /** A part that is known to be a whole number. */
  public static final class WholePart implements Checked.Check {
    @Override
    public boolean accepts(@Nullable String constant) {
      return constant != null && DatePart.named(constant) != DatePart.EPOCH;
    }
  }

  /** A part that may have a fraction. */
  public static final class OtherPart implements Checked.Check {
    @Override
    public boolean accepts(@Nullable String constant) {
      return !new WholePart().accepts(constant);
    }
  }

  @SqlFunction(
      names = {"date_part", "datepart"},
      description =
          "`extract(part FROM time)`. The parts are millennium, century, decade, year, isoyear, quarter, month, week (ISO), yearweek, day, dow (0 for Sunday), isodow (7 for Sunday), doy, hour, minute, second, millisecond and microsecond (both with the seconds), and epoch. The result is a DOUBLE for epoch, and for a part that is no constant.",
      example = "date_part('dow', timestamp('2020-05-22 10:43:40'))",
      result = "5")
  public static long datePart(
      ZoneId zone,
      @Checked(WholePart.class) String part,
      @Converted @SqlType("timestamp") long time) {
    return DatePart.named(part).of(zoned(zone, time));
  }

  @Overload("datePart")
  public static double fractionalPart(
      ZoneId zone,
      @Checked(OtherPart.class) String part,
      @Converted @SqlType("timestamp") long time) {
    return DatePart.named(part) == DatePart.EPOCH
        ? epoch(time)
        : (double) datePart(zone, part, time);
  }

  @SqlFunction(
      names = {"date_trunc", "datetrunc"},
      description =
          "The start of the year, month, day or other part of `date_part` that holds the time. A week starts on Monday.",
      example = "date_trunc('month', timestamp('2020-05-22 10:43:40'))",
      result = "2020-05-01 00:00:00")
  public static @SqlType("timestamp") @Nullable Long dateTrunc(
      ZoneId zone,
      @Checked(AnyPart.class) String part,
      @Converted @SqlType("timestamp") long time) {
    try {
      return DatePart.named(part).start(zoned(zone, time)).toInstant().toEpochMilli();
    } catch (ArithmeticException outOfRange) {
      return null;
    }
  }

  @SqlFunction(
      names = "date_diff",
      description =
          "How many boundaries of a part of `date_part` lie between start and end. For weeks, the days divided by 7.",
      example = "date_diff('month', '2020-01-31', '2020-02-01')",
      result = "1")
  public static long dateDiff(
      ZoneId zone,
      @Checked(AnyPart.class) String part,
      @Converted @SqlType("timestamp") long start,
      @Converted @SqlType("timestamp") long end) {
    return DatePart.named(part).between(zoned(zone, start), zoned(zone, end));
  }

  @SqlFunction(
      names = "quarter",
      description = "The quarter, 1 to 4.",
      example = "quarter(timestamp('2020-05-22 10:43:40'))",
      result = "2")
  public static int quarter(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return (int) DatePart.QUARTER.of(zoned(zone, time));
  }

  @SqlFunction(
      names = "isodow",
      description = "The day of the week, from 1 for Monday to 7 for Sunday.",
      example = "isodow(timestamp('2020-05-22 10:43:40'))",
      result = "5")
  public static int isoDayOfWeek(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return (int) DatePart.ISODOW.of(zoned(zone, time));
  }

  @SqlFunction(
      names = "epoch",
      description = "Seconds since 1970-01-01T00:00Z, with their fraction.",
      example = "epoch(timestamp(1500))",
      result = "1.5")
  public static double epoch(@Converted @SqlType("timestamp") long time) {
    return (double) time / 1_000;
  }

  @SqlFunction(
      names = "epoch_ms",
      description =
          "A time's milliseconds since 1970-01-01T00:00Z, or the time that a number of them stands for.",
      example = "epoch_ms(1590144220000)",
      result = "2020-05-22 10:43:40")
  public static long epochMillis(@Converted @SqlType("timestamp") long time) {
    return time;
  }

  @Overload("epochMillis")
  public static @SqlType("timestamp") long fromEpochMillis(long milliseconds) {
    return milliseconds;
  }

  @SqlFunction(
      names = "to_timestamp",
      description =
          "The time some seconds after 1970-01-01T00:00Z, to the millisecond. NULL if there is no such time.",
      example = "to_timestamp(1590144220)",
      result = "2020-05-22 10:43:40")
  public static @SqlType("timestamp") @Nullable Long toTimestamp(double seconds) {
    // Rounding to microseconds first keeps 1.001, which is a little less as a double, from losing
    // its millisecond.
    double micros = Math.rint(seconds * 1e6);
    return Math.abs(micros) < 0x1p63 ? Math.floorDiv((long) micros, 1_000) : null;
  }

  @SqlFunction(
      names = "make_date",
      description = "The date with these parts, or NULL if the calendar has none.",
      example = "make_date(2020, 5, 22)",
      result = "2020-05-22")
  public static @SqlType("date") @Nullable Integer makeDate(long year, long month, long day) {
    try {
      return Conversions.days(
          LocalDate.of(Math.toIntExact(year), Math.toIntExact(month), Math.toIntExact(day)));
    } catch (DateTimeException | ArithmeticException outOfRange) {
      return null;
    }
  }

  @SqlFunction(
      names = "time_bucket",
      description =
          "The start of the span of this width that holds the time. The width is an interval, or milliseconds. Spans are counted on the local clock from Monday, 2000-01-03.",
      example = "time_bucket(900000, timestamp('2020-05-22 10:43:40'))",
      result = "2020-05-22 10:30:00")
  public static @SqlType("timestamp") @Nullable Long timeBucket(
      ZoneId zone, long width, @Converted @SqlType("timestamp") long time) {
    ZonedDateTime given = zoned(zone, time);
    try {
      long onClock = Math.addExact(time, given.getOffset().getTotalSeconds() * 1_000L);
      LocalDateTime start = Dates.local(ZoneOffset.UTC, bucketStart(width, onClock));
      ZoneOffsetTransition change = zone.getRules().getTransition(start);
      return (change != null && change.isGap()
              ? change.getInstant()
              : ZonedDateTime.ofLocal(start, zone, given.getOffset()).toInstant())
          .toEpochMilli();
    } catch (ArithmeticException outOfRange) {
      return null;
    }
  }

  @Overload("timeBucket")
  public static @SqlType("date") @Nullable Integer dateBucket(
      long width, @SqlType("date") int date) {
    return Conversions.timestampToDate(ZoneOffset.UTC, bucketStart(width, date * DAY_MILLIS));
  }

  private static long bucketStart(long width, long millis) {
    if (width <= 0) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA, "the width of time_bucket must be more than 0, and is " + width);
    }
    return Math.subtractExact(
        millis, Math.floorMod(Math.subtractExact(millis, BUCKET_ORIGIN), width));
  }

  /** Refuses a constant format with an unknown conversion. */
  public static final class KnownConversions implements Checked.Check {
    @Override
    public boolean accepts(@Nullable String constant) {
      if (constant != null) {
        strftime(ZoneOffset.UTC, 0, constant);
      }
      return true;
    }
  }

  @SqlFunction(
      names = "strftime",
      description =
          "Formats a time as DuckDB does, with "
              + DuckStrftime.CONVERSIONS
              + ". Unlike in `date_format`, %c and %x are in ISO order, %g is the milliseconds, and an unknown conversion is an error.",
      example = "strftime(timestamp('2020-05-22 10:43:40'), '%-d %b %Y, %H:%M')",
      result = "22 May 2020, 10:43")
  public static String strftime(
      ZoneId zone,
      @Converted @SqlType("timestamp") long time,
      @Checked(KnownConversions.class) String format) {
    return DuckStrftime.format(format, zoned(zone, time));
  }

  private static ZonedDateTime zoned(ZoneId zone, long millis) {
    return Instant.ofEpochMilli(millis).atZone(zone);
  }
}
