package io.windrow.formats.avro;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Maps;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.Column;
import io.windrow.formats.value.BadValue;
import io.windrow.formats.value.JsonValues;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Turns messages into the JSON rows that they stand for, so that both formats go by the same rules.
 * A message is a zero, the id of its writer's schema in four bytes, and a record. Fields meet
 * columns by name or alias, so a schema may gain, lose and rename them.
 */
public final class AvroRecords {
  private static final int HEADER_BYTES = 1 + Integer.BYTES;

  private final IntFunction<Schema> schemas;
  private final Map<String, Column> columns;

  public AvroRecords(IntFunction<Schema> schemas, List<Column> columns) {
    this.schemas = schemas;
    this.columns = Maps.uniqueIndex(columns, Column::name);
  }

  public byte[] toJson(byte[] message) {
    if (message.length < HEADER_BYTES || message[0] != 0) {
      throw invalid("it does not start with a zero and the id of a schema");
    }
    int id = ByteBuffer.wrap(message).getInt(1);
    Schema schema = schemas.apply(id);
    ByteArrayOutputStream text = new ByteArrayOutputStream(2 * message.length);
    try (JsonGenerator json = JsonValues.FACTORY.createGenerator(text)) {
      AvroValues values = new AvroValues(message, HEADER_BYTES, json);
      Schema record = values.branchOf(schema);
      if (record.getType() != Schema.Type.RECORD) {
        throw invalid("a row is a record, and schema " + id + " is " + record.getType().getName());
      }
      json.writeStartObject();
      for (Schema.Field field : record.getFields()) {
        copy(field, columnOf(field, record), values, json);
      }
      json.writeEndObject();
      if (!values.isAtEnd()) {
        throw invalid("it goes on after its record, so it was not written with schema " + id);
      }
    } catch (IOException | AvroRuntimeException e) {
      throw invalid("it is damaged, or was not written with schema " + id);
    }
    return text.toByteArray();
  }

  private @Nullable Column columnOf(Schema.Field field, Schema record) {
    Column named = columns.get(field.name());
    return named != null
        ? named
        : field.aliases().stream()
            .filter(alias -> columns.containsKey(alias) && record.getField(alias) == null)
            .findFirst()
            .map(columns::get)
            .orElse(null);
  }

  private static void copy(
      Schema.Field field, @Nullable Column column, AvroValues values, JsonGenerator json)
      throws IOException {
    if (column == null) {
      values.skip(field.schema());
      return;
    }
    try {
      json.writeFieldName(column.name());
      values.copy(field.schema(), column.type());
    } catch (BadValue e) {
      throw invalid("column \"" + column.name() + "\": " + e.reason());
    }
  }

  private static WindrowException invalid(String cause) {
    return new WindrowException(ErrorCode.INVALID_DATA, cause);
  }
}
