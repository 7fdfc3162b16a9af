package io.windrow.core.function.scalar;

import io.windrow.core.function.Casts;
import io.windrow.core.type.CNumbers;
import io.windrow.core.type.ValueText;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The casts between types. {@code toInt(long)} serves every source in that lane, unless the source
 * has a method of its own such as {@code dateToString}. A number that does not fit is cut as in
 * Java; text that does not parse gives NULL.
 */
public final class Conversions {
  private static final Pattern INTEGER = Pattern.compile("[+-]?([0-9]+|0[xX][0-9a-fA-F]+)");
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?([0-9]++\\.?[0-9]*+|\\.[0-9]++)([eE][+-]?[0-9]++)?");
  private static final Pattern COMPACT_DATE = Pattern.compile("([0-9]{4})([0-9]{2})([0-9]{2})");

  private Conversions() {}

  public static boolean toBool(long value) {
    return value != 0;
  }

  public static boolean toBool(double value) {
    return value != 0;
  }

  public static @Nullable Boolean toBool(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "1" -> Boolean.TRUE;
      case "false", "f", "no", "n", "0" -> Boolean.FALSE;
      default -> null;
    };
  }

  public static short toSmallint(boolean value) {
    return (short) toInt(value);
  }

  public static short toSmallint(long value) {
    return (short) value;
  }

  public static short toSmallint(double value) {
    return (short) value;
  }

  public static @Nullable Short toSmallint(String text) {
    Long value = toBigint(text);
    return value == null || value != value.shortValue() ? null : value.shortValue();
  }

  public static int toInt(boolean value) {
    return value ? 1 : 0;
  }

  public static int toInt(long value) {
    return (int) value;
  }

  public static int toInt(double value) {
    return (int) value;
  }

  public static @Nullable Integer toInt(String text) {
    Long value = toBigint(text);
    return value == null || value != value.intValue() ? null : value.intValue();
  }

  public static long toBigint(boolean value) {
    return toInt(value);
  }

  public static long toBigint(long value) {
    return value;
  }

  public static long toBigint(double value) {
    return (long) value;
  }

  public static @Nullable Long toBigint(String text) {
    String digits = text.strip();
    if (!INTEGER.matcher(digits).matches()) {
      return null;
    }
    try {
      return digits.contains("x") || digits.contains("X")
          ? Long.decode(digits)
          : Long.valueOf(digits);
    } catch (NumberFormatException outOfRange) {
      return null;
    }
  }

  public static float toFloat(boolean value) {
    return value ? 1 : 0;
  }

  public static float toFloat(long value) {
    return (float) value;
  }

  public static float toFloat(double value) {
    return (float) value;
  }

  public static @Nullable Float toFloat(String text) {
    String number = javaNumber(text);
    return number == null ? null : Float.valueOf(number);
  }

  public static double toDouble(boolean value) {
    return value ? 1 : 0;
  }

  public static double toDouble(long value) {
    return (double) value;
  }

  public static double toDouble(double value) {
    return value;
  }

  public static @Nullable Double toDouble(String text) {
    String number = javaNumber(text);
    return number == null ? null : Double.valueOf(number);
  }

  private static @Nullable String javaNumber(String text) {
    String number = text.strip();
    return switch (number.toLowerCase(Locale.ROOT)) {
      case "nan" -> "NaN";
      case "inf", "+inf", "infinity", "+infinity" -> "Infinity";
      case "-inf", "-infinity" -> "-Infinity";
      default -> DECIMAL.matcher(number).matches() ? number : null;
    };
  }

  public static String toString(boolean value) {
    return Boolean.toString(value);
  }

  public static String toString(long value) {
    return Long.toString(value);
  }

  public static String toString(double value) {
    return CNumbers.general(value);
  }

  public static String dateToString(long days) {
    return ValueText.ofDate((int) days);
  }

  /** Whole seconds, as in OpenMLDB. */
  public static String timestampToString(ZoneId zone, long millis) {
    return ValueText.ofTimestamp(millis - Math.floorMod(millis, 1000), zone);
  }

  public static long toTimestamp(boolean millis) {
    return toInt(millis);
  }

  public static long toTimestamp(long millis) {
    return millis;
  }

  public static long toTimestamp(double millis) {
    return (long) millis;
  }

  public static @Nullable Long toTimestamp(ZoneId zone, String text) {
    return ValueText.parseTimestamp(
        COMPACT_DATE.matcher(text).matches()
            ? COMPACT_DATE.matcher(text).replaceFirst("$1-$2-$3")
            : text.strip(),
        zone);
  }

  public static long dateToTimestamp(ZoneId zone, long days) {
    return LocalDate.ofEpochDay(days).atStartOfDay(zone).toInstant().toEpochMilli();
  }

  public static @Nullable Integer timestampToDate(ZoneId zone, long millis) {
    return days(Dates.local(zone, millis).toLocalDate());
  }

  public static @Nullable Integer stringToDate(ZoneId zone, String text) {
    Long millis = toTimestamp(zone, text);
    return millis == null ? null : timestampToDate(zone, millis);
  }

  static @Nullable Integer days(LocalDate date) {
    long days = date.toEpochDay();
    return days == (int) days ? (int) days : null;
  }

  /** As in OpenMLDB, a date cast to a number or to BOOL is NULL. */
  public static @Nullable Object noNumber(long days) {
    return null;
  }

  public static List<@Nullable Object> array(Casts.Part element, List<?> values) {
    List<@Nullable Object> converted = new ArrayList<>(values.size());
    values.forEach(value -> converted.add(element.apply(value)));
    return converted;
  }

  public static Map<Object, @Nullable Object> map(
      Casts.Part key, Casts.Part value, Map<?, ?> entries) {
    Map<Object, @Nullable Object> converted = new LinkedHashMap<>();
    entries.forEach(
        (k, v) -> {
          Object newKey = key.apply(k);
          if (newKey != null && !converted.containsKey(newKey)) {
            converted.put(newKey, value.apply(v));
          }
        });
    return converted;
  }
}
