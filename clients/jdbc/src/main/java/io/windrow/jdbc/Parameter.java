package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The value of a question mark, as the HTTP API takes it. */
record Parameter(String type, JsonNode json) {
  /** The type of the elements where there are none but NULLs. */
  private static final String UNKNOWN = "null";

  Parameter(WireType type, JsonNode json) {
    this(type.wireName, json);
  }

  static Parameter of(@Nullable Object value) throws SQLException {
    if (value == null) {
      return new Parameter(WireType.STRING, NullNode.getInstance());
    }
    if (value instanceof JdbcArray array) {
      return array.asParameter();
    }
    if (value instanceof java.sql.Array array) {
      return of(array.getArray());
    }
    if (value instanceof Map<?, ?> map) {
      return ofMap(map);
    }
    if (value instanceof List<?> list) {
      return ofList(list);
    }
    // Bytes mean a binary value in JDBC, and there is no such type.
    if (value.getClass().isArray() && !(value instanceof byte[])) {
      List<@Nullable Object> elements = new ArrayList<>();
      for (int i = 0; i < Array.getLength(value); i++) {
        elements.add(Array.get(value, i));
      }
      return ofList(elements);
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

  private static Parameter ofList(List<?> elements) throws SQLException {
    ArrayNode json = Client.JSON.createArrayNode();
    String type = UNKNOWN;
    for (Object element : elements) {
      Parameter part = part(element);
      type = shared(type, part.type());
      json.add(part.json());
    }
    return new Parameter("array<" + type + ">", json);
  }

  private static Parameter ofMap(Map<?, ?> entries) throws SQLException {
    ObjectNode json = Client.JSON.createObjectNode();
    String keys = UNKNOWN;
    String values = UNKNOWN;
    for (Map.Entry<?, ?> entry : entries.entrySet()) {
      Parameter key = part(entry.getKey());
      Parameter value = part(entry.getValue());
      if (key.json().isNull() || key.json().isContainerNode() || json.has(key.json().asText())) {
        throw new SQLDataException(
            "the keys of a map are distinct single values, so one cannot be " + key.json(),
            "22000");
      }
      keys = shared(keys, key.type());
      values = shared(values, value.type());
      json.set(key.json().asText(), value.json());
    }
    return new Parameter("map<" + keys + ", " + values + ">", json);
  }

  private static Parameter part(@Nullable Object value) throws SQLException {
    return value == null ? new Parameter(UNKNOWN, NullNode.getInstance()) : of(value);
  }

  /** The type that says more. The node checks every element against it. */
  private static String shared(String one, String other) throws SQLException {
    if (one.contains(UNKNOWN)) {
      return other.contains(UNKNOWN) && other.length() < one.length() ? one : other;
    }
    if (!other.contains(UNKNOWN) && !one.equals(other)) {
      throw new SQLDataException(
          "the elements of a parameter have one type, not both " + one + " and " + other, "22000");
    }
    return one;
  }

  private static Object exact(BigDecimal number) {
    try {
      return number.longValueExact();
    } catch (ArithmeticException e) {
      return number.doubleValue();
    }
  }
}
