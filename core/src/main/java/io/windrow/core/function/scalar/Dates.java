package io.windrow.core.function.scalar;

import io.windrow.api.function.SqlFunction;
import io.windrow.api.function.SqlType;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Checked;
import io.windrow.core.function.declare.Converted;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAdjusters;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Functions of dates and times, in the query's time zone. */
@Category("Dates and times")
public final class Dates {
  private Dates() {}

  @SqlFunction(
      names = "year",
      description = "The year.",
      example = "year(timestamp('2020-05-22 10:43:40'))",
      result = "2020")
  public static int year(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getYear();
  }

  @SqlFunction(
      names = "month",
      description = "The month, 1 to 12.",
      example = "month(timestamp('2020-05-22 10:43:40'))",
      result = "5")
  public static int month(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getMonthValue();
  }

  @SqlFunction(
      names = {"dayofmonth", "day"},
      description = "The day of the month.",
      example = "dayofmonth(timestamp('2020-05-22 10:43:40'))",
      result = "22")
  public static int dayOfMonth(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getDayOfMonth();
  }

  @SqlFunction(
      names = "dayofweek",
      description = "The day of the week, from 1 for Sunday to 7 for Saturday.",
      example = "dayofweek(timestamp('2020-05-22 10:43:40'))",
      result = "6")
  public static int dayOfWeek(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getDayOfWeek().getValue() % 7 + 1;
  }

  @SqlFunction(
      names = "dayofyear",
      description = "The day of the year, from 1.",
      example = "dayofyear(timestamp('2020-05-22 10:43:40'))",
      result = "143")
  public static int dayOfYear(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getDayOfYear();
  }

  @SqlFunction(
      names = {"weekofyear", "week"},
      description = "The ISO week, 1 to 53.",
      example = "weekofyear(timestamp('2020-05-22 10:43:40'))",
      result = "21")
  public static int week(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
  }

  @SqlFunction(
      names = "hour",
      description = "The hour, 0 to 23.",
      example = "hour(timestamp('2020-05-22 10:43:40'))",
      result = "10")
  public static int hour(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getHour();
  }

  @SqlFunction(
      names = "minute",
      description = "The minute.",
      example = "minute(timestamp('2020-05-22 10:43:40'))",
      result = "43")
  public static int minute(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getMinute();
  }

  @SqlFunction(
      names = "second",
      description = "The second.",
      example = "second(timestamp('2020-05-22 10:43:40'))",
      result = "40")
  public static int second(ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return local(zone, time).getSecond();
  }

  static LocalDateTime local(ZoneId zone, long millis) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), zone);
  }

  @SqlFunction(
      names = "last_day",
      description = "The last day of the date's month.",
      example = "last_day('2020-02-12')",
      result = "2020-02-29")
  public static @SqlType("date") @Nullable Integer lastDay(
      ZoneId zone, @Converted @SqlType("timestamp") long time) {
    return Conversions.days(
        local(zone, time).toLocalDate().with(TemporalAdjusters.lastDayOfMonth()));
  }

  @SqlFunction(
      names = "add_months",
      description =
          "The date some months later or earlier. A day that the month lacks becomes its last.",
      example = "add_months('2016-08-31', 1)",
      result = "2016-09-30")
  public static @SqlType("date") @Nullable Integer addMonths(
      @Converted @SqlType("date") int date, long months) {
    try {
      return Conversions.days(LocalDate.ofEpochDay(date).plusMonths(months));
    } catch (DateTimeException | ArithmeticException outOfRange) {
      return null;
    }
  }

  @SqlFunction(
      names = "months_later",
      description =
          "`time + INTERVAL n MONTH`: the same time of day some months later or earlier. A day that the month lacks becomes its last.",
      example = "months_later('2016-08-31 10:00:00', 1)",
      result = "2016-09-30 10:00:00")
  public static @SqlType("timestamp") @Nullable Long monthsLater(
      ZoneId zone, @Converted @SqlType("timestamp") long time, long months) {
    try {
      return Instant.ofEpochMilli(time).atZone(zone).plusMonths(months).toInstant().toEpochMilli();
    } catch (DateTimeException | ArithmeticException outOfRange) {
      return null;
    }
  }

  @SqlFunction(
      names = "days_later",
      description = "The date some days later or earlier.",
      example = "days_later('2016-08-31', 1)",
      result = "2016-09-01")
  public static @SqlType("date") @Nullable Integer daysLater(
      @Converted @SqlType("date") int date, long days) {
    try {
      return Conversions.days(LocalDate.ofEpochDay(date).plusDays(days));
    } catch (DateTimeException | ArithmeticException outOfRange) {
      return null;
    }
  }

  /**
   * The one function that is not pure. The binder never folds it, or puts the statement's time in
   * its place.
   */
  @SqlFunction(
      names = "now",
      description =
          "The time at which the statement began, or in a deployment that of the request. `current_timestamp` is the same, and `current_date` its day. In a feature it draws a warning.",
      example = "now() > TIMESTAMP '2020-01-01'",
      result = "true")
  public static @SqlType("timestamp") long now() {
    return System.currentTimeMillis();
  }

  @SqlFunction(
      names = "datediff",
      description =
          "The days from start to end. With a part as its first argument it is `date_diff`, which takes the start before the end.",
      example = "datediff('2021-05-10', '2021-05-01')",
      result = "9")
  public static int dateDiff(
      @Converted @SqlType("date") int end, @Converted @SqlType("date") int start) {
    return end - start;
  }

  public static long dateDiff(
      ZoneId zone,
      @Checked(DateParts.AnyPart.class) String part,
      @Converted @SqlType("timestamp") long start,
      @Converted @SqlType("timestamp") long end) {
    return DateParts.dateDiff(zone, part, start, end);
  }

  @SqlFunction(
      names = "unix_timestamp",
      description =
          "Seconds since 1970-01-01T00:00Z. Text that is no time gives NULL, the empty string too.",
      example = "unix_timestamp('2020-05-22')",
      result = "1590105600")
  public static long unixTimestamp(@Converted @SqlType("timestamp") long time) {
    return Math.floorDiv(time, 1000);
  }

  @SqlFunction(
      names = "date_format",
      description =
          "Formats a time as C's strftime does in English, with %a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %k %l %m %M %n %p %r %R %s %S %t %T %u %U %V %w %W %x %X %y %Y %z and %%.",
      example = "date_format(timestamp('2020-05-22 10:43:40'), '%Y/%m/%d %H:%M')",
      result = "2020/05/22 10:43")
  public static String dateFormat(
      ZoneId zone, @Converted @SqlType("timestamp") long time, String format) {
    return Strftime.format(format, Instant.ofEpochMilli(time).atZone(zone));
  }

  /** The first conversion in a pattern of date_format that is none of its own. */
  public static Optional<String> unknownConversion(String format) {
    return Strftime.unknownConversion(format);
  }
}
