package io.windrow.jdbc;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.function.Function;

/**
 * A result's value as the Java type that a caller asks for. A number that does not fit is an error.
 */
final class Conversions {
  private static final Map<Class<?>, Function<Object, Object>> TO =
      Map.ofEntries(
          Map.entry(String.class, Object::toString),
          Map.entry(
              Boolean.class,
              value ->
                  (value instanceof String text && text.matches("(?i)true|false"))
                      ? Boolean.parseBoolean(text)
                      : decimal(value).signum() != 0),
          Map.entry(Byte.class, value -> whole(value).byteValueExact()),
          Map.entry(Short.class, value -> whole(value).shortValueExact()),
          Map.entry(Integer.class, value -> whole(value).intValueExact()),
          Map.entry(Long.class, value -> whole(value).longValueExact()),
          Map.entry(
              Float.class,
              value ->
                  value instanceof Number number
                      ? number.floatValue()
                      : decimal(value).floatValue()),
          Map.entry(
              Double.class,
              value ->
                  value instanceof Number number
                      ? number.doubleValue()
                      : decimal(value).doubleValue()),
          Map.entry(BigDecimal.class, Conversions::decimal),
          Map.entry(LocalDate.class, value -> ((java.sql.Date) value).toLocalDate()),
          Map.entry(
              java.sql.Date.class,
              value -> java.sql.Date.valueOf(((Timestamp) value).toLocalDateTime().toLocalDate())),
          Map.entry(
              Timestamp.class,
              value -> Timestamp.valueOf(((java.sql.Date) value).toLocalDate().atStartOfDay())),
          Map.entry(Instant.class, value -> ((Timestamp) value).toInstant()),
          Map.entry(
              OffsetDateTime.class,
              value -> ((Timestamp) value).toInstant().atOffset(ZoneOffset.UTC)));

  private Conversions() {}

  static Object convert(Object value, Class<?> type) throws SQLException {
    try {
      return type.isInstance(value) ? value : TO.getOrDefault(type, type::cast).apply(value);
    } catch (ArithmeticException | ClassCastException | NumberFormatException e) {
      throw new SQLDataException(value + " cannot be read as " + type.getSimpleName(), "22018", e);
    }
  }

  private static BigDecimal decimal(Object value) {
    return value instanceof Boolean flag
        ? BigDecimal.valueOf(flag ? 1 : 0)
        : value instanceof Timestamp time
            ? BigDecimal.valueOf(time.toInstant().toEpochMilli())
            : new BigDecimal(value.toString());
  }

  private static BigInteger whole(Object value) {
    return decimal(value).toBigInteger();
  }
}
