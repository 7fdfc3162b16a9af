package io.windrow.formats.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.base.Utf8;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.formats.value.BadValue;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.LogicalType;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Reads the values of one message, and writes them as JSON. Avro's own reader takes the lengths in
 * a message on trust, so a damaged one could fill the heap. Damage is an {@link IOException} here.
 */
final class AvroValues {
  private static final int MOST_DEPTH = 64;

  /** A null takes no bytes, so a short message can claim any number of them. */
  private static final int MOST_ELEMENTS = 1 << 20;

  private static final Map<String, Long> PER_MILLI =
      Map.of("timestamp-millis", 1L, "timestamp-micros", 1_000L, "timestamp-nanos", 1_000_000L);

  private final ByteArrayInputStream bytes;
  private final BinaryDecoder in;
  private final JsonGenerator json;
  private long elements;

  AvroValues(byte[] message, int from, JsonGenerator json) {
    bytes = new ByteArrayInputStream(message, from, message.length - from);
    in = DecoderFactory.get().directBinaryDecoder(bytes, null);
    this.json = json;
  }

  boolean isAtEnd() {
    return bytes.available() == 0;
  }

  /** The schema of the next value, which for a union is read. */
  Schema branchOf(Schema schema) throws IOException {
    return schema.getType() == Schema.Type.UNION ? oneOf(schema.getTypes()) : schema;
  }

  private <T> T oneOf(List<T> choices) throws IOException {
    int index = in.readInt();
    require(index >= 0 && index < choices.size());
    return choices.get(index);
  }

  void copy(Schema schema, Type type) throws IOException {
    value(schema, type, 0);
  }

  void skip(Schema schema) throws IOException {
    value(schema, null, 0);
  }

  /** Without a type, nothing is written. */
  private void value(Schema declared, @Nullable Type type, int depth) throws IOException {
    require(depth < MOST_DEPTH && ++elements <= MOST_ELEMENTS + bytes.available());
    Schema schema = branchOf(declared);
    switch (schema.getType()) {
      case ARRAY ->
          blocks(
              schema.getElementType(),
              type instanceof ArrayType array ? array.element() : type,
              false,
              depth);
      case MAP ->
          blocks(
              schema.getValueType(), type instanceof MapType map ? map.value() : type, true, depth);
      case RECORD -> fields(schema, type instanceof MapType map ? map.value() : type, depth);
      default -> {
        Object value = single(schema);
        if (type != null) {
          json.writeObject(meaning(value, schema, type));
        }
      }
    }
  }

  private void blocks(Schema element, @Nullable Type type, boolean keyed, int depth)
      throws IOException {
    if (type != null && keyed) {
      json.writeStartObject();
    } else if (type != null) {
      json.writeStartArray();
    }
    for (long count = in.readLong(); count != 0; count = in.readLong()) {
      if (count < 0) {
        in.readLong(); // the block's size
      }
      for (long left = Math.abs(count); left > 0; left--) {
        byte[] key = keyed ? take(in.readLong()) : null;
        if (key != null && type != null) {
          json.writeFieldName(text(key));
        }
        value(element, type, depth + 1);
      }
    }
    if (type != null && keyed) {
      json.writeEndObject();
    } else if (type != null) {
      json.writeEndArray();
    }
  }

  private void fields(Schema record, @Nullable Type type, int depth) throws IOException {
    if (type != null) {
      json.writeStartObject();
    }
    for (Schema.Field field : record.getFields()) {
      if (type != null) {
        json.writeFieldName(field.name());
      }
      value(field.schema(), type, depth + 1);
    }
    if (type != null) {
      json.writeEndObject();
    }
  }

  /** A float is widened, which keeps its bits for a column of either width. */
  private @Nullable Object single(Schema schema) throws IOException {
    return switch (schema.getType()) {
      case BOOLEAN -> Boolean.valueOf(in.readBoolean());
      case INT, LONG -> Long.valueOf(in.readLong());
      case FLOAT -> Double.valueOf(in.readFloat());
      case DOUBLE -> Double.valueOf(in.readDouble());
      case ENUM -> oneOf(schema.getEnumSymbols());
      case STRING, BYTES -> take(in.readLong());
      case FIXED -> take(schema.getFixedSize());
      default -> null;
    };
  }

  private byte[] take(long length) throws IOException {
    require(length >= 0 && length <= bytes.available());
    return bytes.readNBytes((int) length);
  }

  /**
   * A time keeps its number in a column that is no timestamp. One without a zone becomes text, and
   * so gets the source's zone.
   */
  private static @Nullable Object meaning(@Nullable Object value, Schema schema, Type type) {
    LogicalType logical = schema.getLogicalType();
    String name = logical == null ? "" : logical.getName();
    if (value instanceof byte[] raw) {
      if (logical instanceof LogicalTypes.Decimal decimal) {
        BigDecimal number =
            new BigDecimal(
                raw.length == 0 ? BigInteger.ZERO : new BigInteger(raw), decimal.getScale());
        return type == ScalarType.STRING ? number.toPlainString() : number;
      }
      ByteBuffer halves = ByteBuffer.wrap(raw);
      return name.equals("uuid") && schema.getType() == Schema.Type.FIXED
          ? new UUID(halves.getLong(), halves.getLong()).toString()
          : text(raw);
    }
    if (!(value instanceof Long number)) {
      return value;
    }
    if (name.equals("date")) {
      return LocalDate.ofEpochDay(number.longValue()).toString();
    }
    Long perMilli = PER_MILLI.get(name.replaceFirst("^local-", ""));
    if (perMilli == null || type != ScalarType.TIMESTAMP) {
      return number;
    }
    long millis = Math.floorDiv(number, perMilli);
    return name.startsWith("local-")
        ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
            Instant.ofEpochMilli(millis).atOffset(ZoneOffset.UTC))
        : Long.valueOf(millis);
  }

  private static String text(byte[] raw) {
    if (!Utf8.isWellFormed(raw)) {
      throw new BadValue("its bytes are not text in UTF-8");
    }
    return new String(raw, UTF_8);
  }

  private static void require(boolean sound) throws IOException {
    if (!sound) {
      throw new IOException("the message is damaged");
    }
  }
}
