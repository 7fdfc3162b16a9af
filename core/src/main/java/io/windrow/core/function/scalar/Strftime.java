package io.windrow.core.function.scalar;

import com.google.common.collect.ImmutableMap;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.IsoFields;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** C's {@code strftime} in the C locale. An unknown conversion is copied as it is. */
final class Strftime {
  private static final Map<Character, DateTimeFormatter> PATTERNS =
      patterns(
          "a EEE",
          "A EEEE",
          "b MMM",
          "h MMM",
          "B MMMM",
          "c EEE MMM ppd HH:mm:ss uuuu",
          "d dd",
          "D MM/dd/uu",
          "x MM/dd/uu",
          "e ppd",
          "F uuuu-MM-dd",
          "H HH",
          "I hh",
          "j DDD",
          "k ppH",
          "l pph",
          "m MM",
          "M mm",
          "p a",
          "r hh:mm:ss a",
          "R HH:mm",
          "S ss",
          "T HH:mm:ss",
          "X HH:mm:ss",
          "y uu",
          "Y u",
          "z xx");

  private Strftime() {}

  /** Each entry is a conversion's letter, a space, and its pattern in java.time. */
  private static Map<Character, DateTimeFormatter> patterns(String... entries) {
    return Arrays.stream(entries)
        .collect(
            ImmutableMap.toImmutableMap(
                entry -> entry.charAt(0),
                entry -> DateTimeFormatter.ofPattern(entry.substring(2), Locale.US)));
  }

  static String format(String format, ZonedDateTime time) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < format.length(); i++) {
      boolean converts = format.charAt(i) == '%' && i + 1 < format.length();
      text.append(converts ? convert(format.charAt(++i), time) : format.substring(i, i + 1));
    }
    return text.toString();
  }

  static Optional<String> unknownConversion(String format) {
    for (int i = format.indexOf('%');
        i >= 0 && i + 1 < format.length();
        i = format.indexOf('%', i + 2)) {
      String conversion = format.substring(i, i + 2);
      if (convert(format.charAt(i + 1), Instant.EPOCH.atZone(ZoneOffset.UTC)).equals(conversion)) {
        return Optional.of(conversion);
      }
    }
    return Optional.empty();
  }

  static String convert(char letter, ZonedDateTime time) {
    DateTimeFormatter pattern = PATTERNS.get(letter);
    if (pattern != null) {
      return pattern.format(time);
    }
    int fromMonday = time.getDayOfWeek().getValue();
    return switch (letter) {
      case 'C' -> twoDigits(time.getYear() / 100);
      case 'g' -> twoDigits(Math.floorMod(time.get(IsoFields.WEEK_BASED_YEAR), 100));
      case 'G' -> Integer.toString(time.get(IsoFields.WEEK_BASED_YEAR));
      case 'V' -> twoDigits(time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
      case 'U' -> twoDigits((time.getDayOfYear() + 6 - fromMonday % 7) / 7);
      case 'W' -> twoDigits((time.getDayOfYear() + 7 - fromMonday) / 7);
      case 'u' -> Integer.toString(fromMonday);
      case 'w' -> Integer.toString(fromMonday % 7);
      case 's' -> Long.toString(time.toEpochSecond());
      case 'n' -> "\n";
      case 't' -> "\t";
      case '%' -> "%";
      default -> "%" + letter;
    };
  }

  private static String twoDigits(int value) {
    return value >= 0 && value < 10 ? "0" + value : Integer.toString(value);
  }
}
