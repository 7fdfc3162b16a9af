package io.windrow.core.function.scalar;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** A part of a date or a time, by DuckDB's names. */
enum DatePart {
  MILLENNIUM("millennia", "millenniums", "mil", "mils"),
  CENTURY("centuries", "cent"),
  DECADE("decades", "dec", "decs"),
  YEAR("years", "y", "yr", "yrs"),
  ISOYEAR,
  QUARTER("quarters"),
  MONTH("months", "mon", "mons"),
  WEEK("weeks", "w", "weekofyear"),
  YEARWEEK,
  DAY("days", "d", "dayofmonth"),
  DOW("dayofweek", "weekday"),
  ISODOW,
  DOY("dayofyear"),
  HOUR("hours", "h", "hr", "hrs"),
  MINUTE("minutes", "m", "min", "mins"),
  SECOND("seconds", "s", "sec", "secs"),
  MILLISECOND("milliseconds", "ms", "msec", "msecs"),
  MICROSECOND("microseconds", "us", "usec", "usecs"),
  EPOCH;

  private static final Map<String, DatePart> BY_NAME = byName();

  private final ImmutableSet<String> aliases;

  DatePart(String... aliases) {
    this.aliases = ImmutableSet.copyOf(aliases);
  }

  private static Map<String, DatePart> byName() {
    Map<String, DatePart> all = new HashMap<>();
    for (DatePart part : values()) {
      all.put(Ascii.toLowerCase(part.name()), part);
      part.aliases.forEach(alias -> all.put(alias, part));
    }
    return Map.copyOf(all);
  }

  static DatePart named(String name) {
    DatePart part = BY_NAME.get(Ascii.toLowerCase(name));
    if (part == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "unknown date part \""
              + name
              + "\"; the parts are "
              + Arrays.stream(values())
                  .map(known -> Ascii.toLowerCase(known.name()))
                  .collect(joining(", ")));
    }
    return part;
  }

  long of(ZonedDateTime time) {
    return switch (this) {
      case MILLENNIUM -> ordinal(time.getYear(), 1_000);
      case CENTURY -> ordinal(time.getYear(), 100);
      case DECADE -> time.getYear() / 10;
      case YEAR -> time.getYear();
      case ISOYEAR -> time.get(IsoFields.WEEK_BASED_YEAR);
      case QUARTER -> time.get(IsoFields.QUARTER_OF_YEAR);
      case MONTH -> time.getMonthValue();
      case WEEK -> time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case YEARWEEK -> 100 * ISOYEAR.of(time) + (ISOYEAR.of(time) > 0 ? 1 : -1) * WEEK.of(time);
      case DAY -> time.getDayOfMonth();
      case DOW -> time.getDayOfWeek().getValue() % 7;
      case ISODOW -> time.getDayOfWeek().getValue();
      case DOY -> time.getDayOfYear();
      case HOUR -> time.getHour();
      case MINUTE -> time.getMinute();
      case SECOND -> time.getSecond();
      case MILLISECOND -> time.getSecond() * 1_000L + time.getNano() / 1_000_000;
      case MICROSECOND -> MILLISECOND.of(time) * 1_000;
      case EPOCH -> time.toEpochSecond();
    };
  }

  /** The first century is the years 1 to 100, and the one before it is number -1. */
  private static long ordinal(int year, int length) {
    return year > 0 ? (year - 1) / length + 1 : year / length - 1;
  }

  /** The start of the part that holds the time. */
  ZonedDateTime start(ZonedDateTime time) {
    return switch (this) {
      case HOUR -> time.truncatedTo(ChronoUnit.HOURS);
      case MINUTE -> time.truncatedTo(ChronoUnit.MINUTES);
      case SECOND, EPOCH -> time.truncatedTo(ChronoUnit.SECONDS);
      case MILLISECOND, MICROSECOND -> time;
      default -> firstDay(time.toLocalDate()).atStartOfDay(time.getZone());
    };
  }

  private LocalDate firstDay(LocalDate day) {
    return switch (this) {
      case MILLENNIUM -> LocalDate.of(day.getYear() / 1_000 * 1_000, 1, 1);
      case CENTURY -> LocalDate.of(day.getYear() / 100 * 100, 1, 1);
      case DECADE -> LocalDate.of(day.getYear() / 10 * 10, 1, 1);
      case YEAR -> day.withDayOfYear(1);
      case ISOYEAR -> day.with(IsoFields.WEEK_OF_WEEK_BASED_YEAR, 1).with(DayOfWeek.MONDAY);
      case QUARTER -> day.with(IsoFields.DAY_OF_QUARTER, 1);
      case MONTH -> day.withDayOfMonth(1);
      case WEEK, YEARWEEK -> day.with(DayOfWeek.MONDAY);
      default -> day;
    };
  }

  /** How many boundaries of the part lie between two times; for weeks, how many whole ones. */
  long between(ZonedDateTime from, ZonedDateTime to) {
    return switch (this) {
      case MILLENNIUM -> to.getYear() / 1_000 - from.getYear() / 1_000;
      case CENTURY -> to.getYear() / 100 - from.getYear() / 100;
      case DECADE, YEAR, ISOYEAR -> of(to) - of(from);
      case QUARTER -> 4 * YEAR.between(from, to) + of(to) - of(from);
      case MONTH -> 12 * YEAR.between(from, to) + of(to) - of(from);
      case WEEK, YEARWEEK -> DAY.between(from, to) / 7;
      case DAY, DOW, ISODOW, DOY -> to.toLocalDate().toEpochDay() - from.toLocalDate().toEpochDay();
      case HOUR -> (start(to).toEpochSecond() - start(from).toEpochSecond()) / 3_600;
      case MINUTE -> (start(to).toEpochSecond() - start(from).toEpochSecond()) / 60;
      case SECOND, EPOCH -> to.toEpochSecond() - from.toEpochSecond();
      case MILLISECOND -> to.toInstant().toEpochMilli() - from.toInstant().toEpochMilli();
      case MICROSECOND -> 1_000 * MILLISECOND.between(from, to);
    };
  }
}
