package io.windrow.core.type;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The text form of values at the edges of the system. What it prints reads back the same. */
public final class ValueText {
  private static final DateTimeFormatter ISO_LIKE =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .appendValue(ChronoField.YEAR, 4, 10, SignStyle.EXCEEDS_PAD)
          .appendPattern("-M-d[[' ']['T']H:mm[:ss[")
          .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
          .appendPattern("]][[' ']XXX][[' ']X]]")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);
  private static final DateTimeFormatter SECONDS =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);
  private static final DateTimeFormatter MILLISECONDS =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS", Locale.ROOT);

  private ValueText() {}

  /** The shortest digits that read back as the same float, on every JDK. */
  public static String ofFloat(float value) {
    return NumberOutput.toString(value, true);
  }

  public static String ofDouble(double value) {
    return NumberOutput.toString(value, true);
  }

  public static String ofDate(int epochDay) {
    return LocalDate.ofEpochDay(epochDay).toString();
  }

  /** {@code 2020-05-01 12:00:00}, with milliseconds when there are any. */
  public static String ofTimestamp(long millis, ZoneId zone) {
    return (millis % 1000 == 0 ? SECONDS : MILLISECONDS)
        .format(Instant.ofEpochMilli(millis).atZone(zone));
  }

  /** Prints a boxed value of any type. */
  public static String of(@Nullable Object value, Type type, ZoneId zone) {
    if (value == null) {
      return "NULL";
    }
    if (type instanceof ArrayType array) {
      return ((List<?>) value)
          .stream().map(e -> of(e, array.element(), zone)).collect(joining(", ", "[", "]"));
    }
    if (type instanceof MapType map) {
      return ((Map<?, ?>) value)
          .entrySet().stream()
              .map(
                  e -> of(e.getKey(), map.key(), zone) + ": " + of(e.getValue(), map.value(), zone))
              .collect(joining(", ", "{", "}"));
    }
    return switch ((ScalarType) type) {
      case FLOAT -> ofFloat((Float) value);
      case DOUBLE -> ofDouble((Double) value);
      case DATE -> ofDate((Integer) value);
      case TIMESTAMP -> ofTimestamp((Long) value, zone);
      default -> value.toString();
    };
  }

  /** Reads {@code 2020-05-01}; null when the text is no date. */
  public static @Nullable Integer parseDate(String text) {
    try {
      TemporalAccessor parsed = ISO_LIKE.parse(text);
      boolean hasTime = parsed.query(TemporalQueries.localTime()) != null;
      return hasTime ? null : Math.toIntExact(LocalDate.from(parsed).toEpochDay());
    } catch (DateTimeException | ArithmeticException e) {
      return null;
    }
  }

  /** Reads an ISO date with an optional time and offset; null when the text is none. */
  public static @Nullable Long parseTimestamp(String text, ZoneId zone) {
    try {
      TemporalAccessor parsed = ISO_LIKE.parse(text);
      LocalTime time = parsed.query(TemporalQueries.localTime());
      ZoneOffset offset = parsed.query(TemporalQueries.offset());
      return LocalDate.from(parsed)
          .atTime(time == null ? LocalTime.MIDNIGHT : time)
          .atZone(offset == null ? zone : offset)
          .toInstant()
          .toEpochMilli();
    } catch (DateTimeException | ArithmeticException e) {
      return null;
    }
  }

  public static ZoneId parseZone(String name) {
    try {
      return ZoneId.of(name).normalized();
    } catch (DateTimeException e) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "unknown time zone \""
              + name
              + "\"; write an offset such as +08:00, or a name such as Europe/Paris",
          e);
    }
  }

  /** Orders strings by code point, which is the order of their UTF-8 bytes. */
  public static int compare(String a, String b) {
    int shared = Math.min(a.length(), b.length());
    for (int i = 0; i < shared; i++) {
      char x = a.charAt(i);
      char y = b.charAt(i);
      if (x != y) {
        boolean onlyOneSurrogate = Character.isSurrogate(x) != Character.isSurrogate(y);
        return onlyOneSurrogate ? (Character.isSurrogate(x) ? 1 : -1) : x - y;
      }
    }
    return a.length() - b.length();
  }
}
