package io.windrow.formats.debezium;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.base.Preconditions;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.formats.option.EpochUnit;
import io.windrow.formats.value.BadValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Map;
import java.util.Set;

/**
 * Debezium writes times as counts of some unit, and decimals as bytes. This gives them as JSON rows
 * have them.
 */
final class ConnectValues {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  /** Times without a zone, by how many of their units make a millisecond. */
  private static final Map<String, Long> LOCAL_TIMES =
      Map.of(
          "io.debezium.time.Timestamp", 1L,
          "org.apache.kafka.connect.data.Timestamp", 1L,
          "io.debezium.time.MicroTimestamp", 1_000L,
          "io.debezium.time.NanoTimestamp", 1_000_000L);

  private static final Set<String> DATES =
      Set.of("io.debezium.time.Date", "org.apache.kafka.connect.data.Date");
  private static final String DECIMAL = "org.apache.kafka.connect.data.Decimal";
  private static final int MOST_SCALE = 20_000;

  private ConnectValues() {}

  /** What does not fit the type is left as it is, for the reader of the row to refuse. */
  static JsonNode convert(JsonNode value, JsonNode schema, Type type) {
    String name = schema.path("name").asText();
    if (value.isArray() && type instanceof ArrayType array) {
      ArrayNode elements = NODES.arrayNode();
      value.forEach(
          element -> elements.add(convert(element, schema.path("items"), array.element())));
      return elements;
    }
    if (value.isIntegralNumber() && value.canConvertToLong()) {
      return ofCount(value, schema, type);
    }
    if (value.isTextual() && name.equals(DECIMAL)) {
      return decimal(value, schema.at("/parameters/scale").asInt(), type);
    }
    if (value.size() == 2
        && value.path("scale").isInt()
        && value.path("value").isTextual()
        && type instanceof ScalarType) {
      return decimal(value.get("value"), value.get("scale").asInt(), type);
    }
    if (value.isTextual()
        && schema.isMissingNode()
        && ScalarType.isNumeric(type)
        && !value.asText().matches("NaN|-?Infinity")) {
      throw BadValue.of(
          value.asText(),
          "may be a decimal in Base64; let the connector send schemas, or set decimal.handling.mode=double");
    }
    if (value.isTextual()
        && ScalarType.isFloating(type)
        && value.asText().matches("-?(0|[1-9][0-9]*)(\\.[0-9]+)?")) {
      return NODES.rawValueNode(new RawValue(value.asText()));
    }
    return value;
  }

  private static JsonNode ofCount(JsonNode value, JsonNode schema, Type type) {
    String name = schema.path("name").asText();
    long count = value.asLong();
    try {
      if (DATES.contains(name)
          ? !ScalarType.isNumeric(type)
          : schema.isMissingNode() && type == ScalarType.DATE) {
        return NODES.textNode(LocalDate.ofEpochDay(count).toString());
      }
      Long perMilli =
          schema.isMissingNode() && type == ScalarType.TIMESTAMP
              ? Long.valueOf(guessUnit(count))
              : LOCAL_TIMES.get(name);
      if (perMilli == null || ScalarType.isNumeric(type)) {
        return value;
      }
      return NODES.textNode(
          DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
              LocalDateTime.ofInstant(
                  Instant.ofEpochMilli(Math.floorDiv(count, perMilli)), ZoneOffset.UTC)));
    } catch (DateTimeException e) {
      throw BadValue.of(value.asText(), "is out of range");
    }
  }

  private static long guessUnit(long count) {
    EpochUnit likely = EpochUnit.likely(count);
    if (likely != EpochUnit.MS && likely != EpochUnit.US && likely != EpochUnit.NS) {
      throw BadValue.of(
          Long.toString(count),
          "is no time from 1990 to 2100 in any unit of Debezium's; let the connector send schemas, which name the unit");
    }
    return likely == EpochUnit.MS ? 1 : likely == EpochUnit.US ? 1_000 : 1_000_000;
  }

  private static JsonNode decimal(JsonNode base64, int scale, Type type) {
    try {
      Preconditions.checkArgument(-MOST_SCALE < scale && scale < MOST_SCALE);
      String digits =
          new BigDecimal(new BigInteger(Base64.getDecoder().decode(base64.asText())), scale)
              .toPlainString();
      return type == ScalarType.STRING
          ? NODES.textNode(digits)
          : NODES.rawValueNode(new RawValue(digits));
    } catch (IllegalArgumentException e) {
      throw BadValue.of(base64.asText(), "is no decimal in Base64");
    }
  }
}
