package io.windrow.core.function.scalar;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** DuckDB's {@code strftime}, where it departs from C's. */
final class DuckStrftime {
  static final String CONVERSIONS =
      "%a %A %b %B %c %d %f %g %G %h %H %I %j %m %M %n %p %S %T %u %U %V %w %W %x %X %y %Y %z %Z and %%, and without leading zeros %-d %-H %-I %-j %-m %-M %-S and %-y";

  private static final String AS_IN_C = "aAbBdGhHIjmMpSTuUVwWXy%";
  private static final String PADDED = "dHIjmMSy";
  private static final DateTimeFormatter OFFSET = DateTimeFormatter.ofPattern("x", Locale.US);

  private DuckStrftime() {}

  static String format(String format, ZonedDateTime time) {
    StringBuilder text = new StringBuilder();
    int at = 0;
    for (int next = format.indexOf('%'); next >= 0; next = format.indexOf('%', at)) {
      text.append(format, at, next);
      at = Math.min(format.length(), next + (format.startsWith("%-", next) ? 3 : 2));
      text.append(convert(format.substring(next, at), time));
      Strings.checkLength(text.length());
    }
    return text.append(format, at, format.length()).toString();
  }

  private static String convert(String conversion, ZonedDateTime time) {
    char letter = conversion.charAt(conversion.length() - 1);
    if (conversion.length() == 2 && AS_IN_C.indexOf(letter) >= 0) {
      return Strftime.convert(letter, time);
    }
    if (conversion.length() == 3 && PADDED.indexOf(letter) >= 0) {
      return Integer.toString(Integer.parseInt(Strftime.convert(letter, time)));
    }
    return switch (conversion) {
      case "%c" -> format("%x %X", time);
      case "%x" -> format("%Y-%m-%d", time);
      case "%Y" ->
          time.getYear() < 0 ? Integer.toString(time.getYear()) : padded(time.getYear(), 4);
      case "%g" -> padded(time.getNano() / 1_000_000, 3);
      case "%f" -> padded(time.getNano() / 1_000, 6);
      case "%n" -> padded(time.getNano(), 9);
      case "%z" -> withColon(OFFSET.format(time));
      case "%Z" -> time.getZone().equals(ZoneOffset.UTC) ? "UTC" : time.getZone().getId();
      default ->
          throw new WindrowException(
              ErrorCode.INVALID_STATEMENT,
              "unknown conversion \"" + conversion + "\" in strftime; it has " + CONVERSIONS);
    };
  }

  private static String withColon(String offset) {
    return offset.length() > 3 ? offset.substring(0, 3) + ":" + offset.substring(3) : offset;
  }

  private static String padded(int value, int digits) {
    return StringParts.padLeft(
        Integer.toString(value), Math.max(digits, Integer.toString(value).length()), "0");
  }
}
