package io.windrow.formats.option;

import com.google.common.math.LongMath;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a number in a column of times counts. */
public enum EpochUnit {
  S("seconds", -3),
  MS("milliseconds", 0),
  US("microseconds", 3),
  NS("nanoseconds", 6),
  /** The digits of a date, and possibly of its hour, minute and second. */
  YYYYMMDD("the digits of a date", 0);

  /** From 1990 to 2100. No number is a time of these years in two units that count. */
  private static final long LEAST_LIKELY_SECONDS = 631_152_000L;

  private static final long MOST_LIKELY_SECONDS = 4_102_444_800L;

  private final String meaning;
  private final int digitsBelowMillis;
  private final long perSecond;

  EpochUnit(String meaning, int digitsBelowMillis) {
    this.meaning = meaning;
    this.digitsBelowMillis = digitsBelowMillis;
    perSecond = LongMath.pow(10, digitsBelowMillis + 3);
  }

  /** For a unit that counts. */
  public long perSecond() {
    return perSecond;
  }

  /** As the option has it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String meaning() {
    return this == YYYYMMDD ? meaning : "epoch " + meaning;
  }

  /** The unit in which the number is a time of our days, or null. */
  public static @Nullable EpochUnit likely(long number) {
    if (MS.isLikely(number)) {
      return MS;
    }
    for (EpochUnit unit : values()) {
      if (unit.isLikely(number)) {
        return unit;
      }
    }
    return null;
  }

  public boolean isLikely(long number) {
    if (this != YYYYMMDD) {
      return number >= LEAST_LIKELY_SECONDS * perSecond
          && number <= MOST_LIKELY_SECONDS * perSecond;
    }
    long day = number < 100_000_000 ? number : number / 1_000_000;
    return day >= 1900_01_01 && day <= 2100_12_31 && ofDigits(number) != null;
  }

  /**
   * Rounded down to milliseconds.
   *
   * @throws ArithmeticException if the number is no time in this unit
   */
  public long toMillis(long number, ZoneId zone) {
    if (this != YYYYMMDD) {
      return this == S ? Math.multiplyExact(number, 1000) : Math.floorDiv(number, perSecond / 1000);
    }
    LocalDateTime time = ofDigits(number);
    if (time == null) {
      throw new ArithmeticException();
    }
    return time.atZone(zone).toInstant().toEpochMilli();
  }

  /** Whether {@link #toMillis} drops digits that are not zero. */
  public boolean cuts(long number) {
    return perSecond > 1000 && number % (perSecond / 1000) != 0;
  }

  /** The same number in milliseconds, for a unit that counts. */
  public BigDecimal toMillis(BigDecimal number) {
    return number.movePointLeft(digitsBelowMillis);
  }

  private static @Nullable LocalDateTime ofDigits(long number) {
    int length = Long.toString(number).length();
    if (number < 0 || length < 8 || length > 14 || length % 2 != 0) {
      return null;
    }
    long all = number * LongMath.pow(10, 14 - length);
    try {
      return LocalDateTime.of(
          (int) (all / 10_000_000_000L),
          pair(all, 4),
          pair(all, 3),
          pair(all, 2),
          pair(all, 1),
          pair(all, 0));
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static int pair(long digits, int fromTheRight) {
    return (int) (digits / LongMath.pow(100, fromTheRight) % 100);
  }
}
