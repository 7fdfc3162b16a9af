package io.windrow.http;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.type.ValueText;
import io.windrow.runtime.serving.JsonRows;
import java.io.IOException;
import java.time.ZoneId;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The body of a call that carries rows. As in OpenMLDB, its unknown fields are passed over. */
final class RowsBody implements Body.FieldReader {
  private static final String COMMON = "common";

  private final String rowsField;
  private final JsonRows reader;
  private final Reservation memory;
  private final boolean knowsCommon;
  private JsonRows.@Nullable Parsed rows;

  /** Why the rows could not be read. It does not count if "common" is yet to come. */
  private @Nullable WindrowException failure;

  private boolean hasCommon;
  private boolean commonCameLate;
  @Nullable ZoneId zone;
  boolean needsSchema;
  boolean stores;
  boolean ifAbsent;
  boolean onlyFinite;

  private RowsBody(String rowsField, JsonRows reader, Reservation memory, boolean knowsCommon) {
    this.memory = memory;
    this.knowsCommon = knowsCommon;
    this.rowsField = rowsField;
    this.reader = reader;
  }

  /**
   * Times are read in {@code usual}, unless the body names a zone. That and "common" may come after
   * the rows, which are then read again.
   */
  static RowsBody read(
      Call call, String rowsField, ZoneId usual, Function<ZoneId, JsonRows> reader) {
    RowsBody body = new RowsBody(rowsField, reader.apply(usual), call.pass().memory(), false);
    Body.read(call.body(), body);
    if (body.commonCameLate) {
      JsonRows again = reader.apply(usual);
      Body.read(
          call.body(),
          (field, json) -> {
            if (field.equals(COMMON) && json.isExpectedStartObjectToken()) {
              again.readCommon(json);
            }
            json.skipChildren();
          });
      body = new RowsBody(rowsField, again, call.pass().memory(), true);
      Body.read(call.body(), body);
    }
    ZoneId given = body.zone;
    return body.rows().timeText() == null || given == null || given.equals(usual)
        ? body
        : read(call, rowsField, given, reader);
  }

  JsonRows.Parsed rows() {
    if (failure != null) {
      throw failure;
    }
    return Body.required(rows, rowsField);
  }

  @Override
  public void read(String field, JsonParser json) throws IOException {
    if (field.equals(rowsField)) {
      Body.requireArray(json, field);
      if (hasRows()) {
        throw Body.invalid("the body has \"" + field + "\" twice");
      }
      readRows(json);
      return;
    }
    // An insert knows none of the flags of a request, so it passes over them.
    boolean inserts = rowsField.equals("value");
    if (inserts && field.equals("put_if_absent")) {
      ifAbsent = Body.flag(json, field);
      return;
    }
    switch (inserts && !field.equals("time_zone") ? "" : field) {
      case "time_zone" ->
          zone =
              json.hasToken(JsonToken.VALUE_NULL)
                  ? null
                  : ValueText.parseZone(Body.text(json, field));
      case COMMON -> readCommon(json);
      case "store" -> stores = Body.flag(json, field);
      case "need_schema" -> needsSchema = Body.flag(json, field);
      case "write_nan_and_inf_null" -> onlyFinite = Body.flag(json, field);
      default -> json.skipChildren();
    }
  }

  private boolean hasRows() {
    return rows != null || failure != null;
  }

  private void readRows(JsonParser json) throws IOException {
    int depth = json.getParsingContext().getNestingDepth();
    try {
      rows = reader.read(json, rowsField, memory);
    } catch (WindrowException e) {
      if (e.code() != ErrorCode.INVALID_DATA) {
        throw e;
      }
      failure = e;
      while (json.getParsingContext().getNestingDepth() >= depth) {
        json.nextToken();
      }
    }
  }

  private void readCommon(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_NULL)) {
      return;
    }
    if (!json.isExpectedStartObjectToken()) {
      throw Body.invalid("\"common\" must be an object of columns by name");
    }
    if (hasCommon) {
      throw Body.invalid("the body has \"common\" twice");
    }
    hasCommon = true;
    commonCameLate = hasRows() && !knowsCommon;
    if (hasRows() || knowsCommon) {
      json.skipChildren();
    } else {
      reader.readCommon(json);
    }
  }
}
