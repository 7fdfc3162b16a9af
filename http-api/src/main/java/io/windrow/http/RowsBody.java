package io.windrow.http;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.windrow.core.memory.Reservation;
import io.windrow.core.type.ValueText;
import io.windrow.runtime.serving.JsonRows;
import java.io.IOException;
import java.time.ZoneId;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The body of a call that carries rows. As in OpenMLDB, its unknown fields are passed over. */
final class RowsBody implements Body.FieldReader {
  private final String rowsField;
  private final JsonRows reader;
  private final Reservation memory;
  private JsonRows.@Nullable Parsed rows;
  @Nullable ZoneId zone;
  boolean needsSchema;
  boolean stores;
  boolean onlyFinite;

  private RowsBody(String rowsField, JsonRows reader, Reservation memory) {
    this.memory = memory;
    this.rowsField = rowsField;
    this.reader = reader;
  }

  /**
   * Times are read in {@code usual}, unless the body names a zone. That may come after the rows,
   * which are then read again.
   */
  static RowsBody read(
      Call call, String rowsField, ZoneId usual, Function<ZoneId, JsonRows> reader) {
    RowsBody body = new RowsBody(rowsField, reader.apply(usual), call.pass().memory());
    Body.read(call.body(), body);
    ZoneId given = body.zone;
    return body.rows().timeText() == null || given == null || given.equals(usual)
        ? body
        : read(call, rowsField, given, reader);
  }

  JsonRows.Parsed rows() {
    return Body.required(rows, rowsField);
  }

  @Override
  public void read(String field, JsonParser json) throws IOException {
    if (field.equals(rowsField)) {
      Body.requireArray(json, field);
      if (rows != null) {
        throw Body.invalid("the body has \"" + field + "\" twice");
      }
      rows = reader.read(json, field, memory);
      return;
    }
    // An insert knows none of the flags of a request, so it passes over them.
    switch (rowsField.equals("value") && !field.equals("time_zone") ? "" : field) {
      case "time_zone" ->
          zone =
              json.hasToken(JsonToken.VALUE_NULL)
                  ? null
                  : ValueText.parseZone(Body.text(json, field));
      case "store" -> stores = Body.flag(json, field);
      case "need_schema" -> needsSchema = Body.flag(json, field);
      case "write_nan_and_inf_null" -> onlyFinite = Body.flag(json, field);
      default -> json.skipChildren();
    }
  }
}
