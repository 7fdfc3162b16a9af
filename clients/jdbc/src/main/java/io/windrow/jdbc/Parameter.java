package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The value of a question mark, as the HTTP API takes it. */
record Parameter(WireType type, JsonNode json) {
  static Parameter of(@Nullable Object value) throws SQLException {
    if (value == null) {
      return new Parameter(WireType.STRING, NullNode.getInstance());
    }
    Object plain =
        value instanceof java.sql.Date date
            ? date.toLocalDate()
            : value instanceof java.util.Date time
                ? time.toInstant()
                : value instanceof OffsetDateTime time
                    ? time.toInstant()
                    : value instanceof Byte small
                        ? (Object) small.shortValue()
                        : value instanceof BigDecimal exact ? exact(exact) : value;
    if (plain instanceof Instant instant) {
      return new Parameter(WireType.TIMESTAMP, LongNode.valueOf(instant.toEpochMilli()));
    }
    if (plain instanceof LocalDate || plain instanceof LocalDateTime) {
      return plain instanceof LocalDateTime time
          ? new Parameter(
              WireType.TIMESTAMP,
              TextNode.valueOf(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time)))
          : new Parameter(WireType.DATE, TextNode.valueOf(plain.toString()));
    }
    WireType type =
        Arrays.stream(WireType.values())
            .filter(known -> known.javaClass.isInstance(plain))
            .findFirst()
            .orElseThrow(
                () ->
                    new SQLDataException(
                        "a parameter cannot be a " + value.getClass().getName(), "22000"));
    return new Parameter(type, Client.JSON.valueToTree(plain));
  }

  private static Object exact(BigDecimal number) {
    try {
      return number.longValueExact();
    } catch (ArithmeticException e) {
      return number.doubleValue();
    }
  }
}
