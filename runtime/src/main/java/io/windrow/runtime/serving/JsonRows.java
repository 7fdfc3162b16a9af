package io.windrow.runtime.serving;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.NumberInput;
import com.google.common.primitives.Longs;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.ValueText;
import io.windrow.offline.file.json.JsonValues;
import io.windrow.offline.file.text.BadValue;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of a call. Each is an array of the columns, as they are or as they were before one
 * was added, or an object of them by name.
 */
public final class JsonRows {
  /**
   * The rows of a call.
   *
   * @param asObjects whether they were objects, as the answer then is
   * @param timeText one of their timestamps that was given as text
   * @param unknownField one of their fields that was passed over
   */
  public record Parsed(
      Page rows, boolean asObjects, @Nullable String timeText, @Nullable String unknownField) {}

  /** What an object may differ in from the table. */
  public enum Purpose {
    /**
     * A missing field gets its default. An unknown one is a mistake, since its value would be lost.
     */
    STORE,
    /**
     * A missing field gets its default. Unknown fields are passed over, unless all are: a topic has
     * other readers too, and a request may carry more than is stored.
     */
    STREAM,
    /**
     * Every field is needed, since a feature would silently change without it. Others are passed
     * over.
     */
    REQUEST
  }

  private static final Object ABSENT = new Object();

  private final Table latest;
  private final List<TableColumn> columns;
  private final RowWriter writer;
  private final ZoneId zone;
  private final Purpose purpose;
  private int row;
  private @Nullable String timeText;
  private @Nullable String unknownField;

  public JsonRows(Table table, RowLayout layout, ZoneId zone, Purpose purpose) {
    this(table, table, layout, zone, purpose);
  }

  /**
   * For a deployment, whose {@code table} may be older than the {@code latest}. It passes over the
   * values of columns that were added since.
   */
  public JsonRows(Table table, Table latest, RowLayout layout, ZoneId zone, Purpose purpose) {
    this.latest = latest;
    columns = table.columns();
    writer = new RowWriter(layout);
    this.zone = zone;
    this.purpose = purpose;
  }

  /** One row that is a JSON text of its own. */
  public byte[] readOne(byte[] text) {
    try (JsonParser json = JsonValues.FACTORY.createParser(text)) {
      JsonToken first = json.nextToken();
      if (first == JsonToken.START_ARRAY) {
        readArray(json);
      } else if (first == JsonToken.START_OBJECT) {
        readObject(json);
      } else {
        throw invalid("a row is an array or an object");
      }
      if (json.nextToken() != null) {
        throw invalid("the text goes on after the row");
      }
      return writer.finish();
    } catch (IOException e) {
      throw invalid(
          "it is not valid JSON: "
              + (e instanceof JsonProcessingException syntax
                  ? syntax.getOriginalMessage()
                  : e.getMessage()));
    } finally {
      writer.discard();
    }
  }

  /** The parser is at the start of an array of rows, the value of {@code field}. */
  public Parsed read(JsonParser json, String field, Reservation memory) throws IOException {
    ByteSink out = new ByteSink(2 * writer.layout().fixedEnd());
    boolean asObjects = false;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      row++;
      if (json.isExpectedStartArrayToken()) {
        readArray(json);
      } else if (json.isExpectedStartObjectToken()) {
        asObjects |= row == 1;
        readObject(json);
      } else {
        throw invalid("a row is an array or an object, and \"" + field + "\" is an array of rows");
      }
      int before = out.size();
      writer.finish(out);
      // A short object can stand for a wide row. A growing array is there up to three times over.
      memory.grow(3L * (out.size() - before));
    }
    Page rows = new Page(out.toArray(), row);
    memory.shrink(2L * out.size());
    return new Parsed(rows, asObjects, timeText, unknownField);
  }

  private void readArray(JsonParser json) throws IOException {
    int count = 0;
    for (; json.nextToken() != JsonToken.END_ARRAY; count++) {
      if (count < columns.size()) {
        write(value(json, columns.get(count)), columns.get(count));
      }
      json.skipChildren();
    }
    if (count == columns.size()) {
      return;
    }
    List<TableColumn> left = columns.subList(Math.min(count, columns.size()), columns.size());
    if (!latest.hadWidth(count) || left.stream().anyMatch(this::isNeeded)) {
      throw invalid(
          "it has "
              + count
              + " values, and "
              + columns.size()
              + " are expected: "
              + String.join(", ", names()));
    }
    left.forEach(column -> write(column.defaultValue(), column));
  }

  private boolean isNeeded(TableColumn column) {
    return column.defaultValue() == null && purpose == Purpose.REQUEST;
  }

  private List<String> names() {
    return columns.stream().map(TableColumn::name).toList();
  }

  private void readObject(JsonParser json) throws IOException {
    @Nullable Object[] values = new Object[columns.size()];
    Arrays.fill(values, ABSENT);
    int next = 0;
    while (json.nextValue() != JsonToken.END_OBJECT) {
      int column = indexOf(json.currentName(), next);
      if (column >= 0) {
        values[column] = value(json, columns.get(column));
        next = column + 1;
      } else if (purpose == Purpose.STORE) {
        throw invalid(
            "unknown column \""
                + json.currentName()
                + "\""
                + Suggestions.didYouMean(json.currentName(), names()));
      } else {
        unknownField = json.currentName();
      }
      json.skipChildren();
    }
    if (purpose == Purpose.STREAM && next == 0) {
      throw invalid("none of its fields is a column; those are " + String.join(", ", names()));
    }
    for (int i = 0; i < values.length; i++) {
      TableColumn column = columns.get(i);
      if (ABSENT.equals(values[i]) && isNeeded(column)) {
        throw invalid("it has no field \"" + column.name() + "\"; write null if there is no value");
      }
      write(ABSENT.equals(values[i]) ? column.defaultValue() : values[i], column);
    }
  }

  /** Fields mostly come in the order of the columns, so the search starts after the last. */
  private int indexOf(String name, int start) {
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get((start + i) % columns.size()).name().equals(name)) {
        return (start + i) % columns.size();
      }
    }
    return -1;
  }

  private void write(@Nullable Object value, TableColumn column) {
    if (value == null && column.notNull()) {
      throw invalid("column \"" + column.name() + "\" is NOT NULL and needs a value");
    }
    writer.writeBoxed(value, column.type());
  }

  private @Nullable Object value(JsonParser json, TableColumn column) throws IOException {
    try {
      if (column.type() == ScalarType.TIMESTAMP && json.hasToken(JsonToken.VALUE_STRING)) {
        timeText = json.getText();
      }
      return value(json.currentToken(), json.getText(), column.type(), zone);
    } catch (BadValue e) {
      throw invalid("column \"" + column.name() + "\": " + e.reason());
    }
  }

  /** A JSON value in a type. Nothing is cut, wrapped or guessed. */
  public static @Nullable Object value(JsonToken token, String text, ScalarType type, ZoneId zone) {
    if (token == JsonToken.VALUE_NULL) {
      return null;
    }
    boolean isText = token == JsonToken.VALUE_STRING;
    Object value =
        switch (type) {
          case BOOL, NULL ->
              token.isBoolean() ? Boolean.valueOf(token == JsonToken.VALUE_TRUE) : null;
          case STRING -> isText ? JsonValues.whole(text) : null;
          case DATE -> isText ? ValueText.parseDate(text) : null;
          case TIMESTAMP ->
              isText ? ValueText.parseTimestamp(text, zone) : whole(token, text, type);
          case SMALLINT, INT, BIGINT -> whole(token, text, type);
          case FLOAT, DOUBLE ->
              token.isNumeric() || (isText && Set.of("NaN", "Infinity", "-Infinity").contains(text))
                  ? floating(text, type)
                  : null;
        };
    if (value == null) {
      String shown =
          token.isStructStart()
              ? (token == JsonToken.START_ARRAY ? "an array" : "an object")
              : (isText ? "the string " : "") + BadValue.of(text, "").reason().strip();
      throw new BadValue(
          "expected " + type + ", and found " + (isText ? shown : shown.replace("\"", "")));
    }
    return value;
  }

  /** Encoders that have one type of number write 3 as 3.0. */
  private static @Nullable Object whole(JsonToken token, String text, ScalarType type) {
    Long value =
        token.isNumeric()
            ? Longs.tryParse(
                token == JsonToken.VALUE_NUMBER_INT ? text : text.replaceFirst("\\.0+$", ""))
            : null;
    if (value == null || type.width() == Long.BYTES) {
      return value;
    }
    if (type == ScalarType.INT) {
      return value == value.intValue() ? Integer.valueOf(value.intValue()) : null;
    }
    return value == value.shortValue() ? Short.valueOf(value.shortValue()) : null;
  }

  private static @Nullable Object floating(String text, ScalarType type) {
    String digits = text.replace("INF", "Infinity");
    double value =
        type == ScalarType.FLOAT
            ? NumberInput.parseFloat(digits, true)
            : NumberInput.parseDouble(digits, true);
    if (Double.isInfinite(value) && !digits.endsWith("Infinity")) {
      return null;
    }
    return type == ScalarType.FLOAT ? (Object) (float) value : (Object) value;
  }

  private WindrowException invalid(String cause) {
    return new WindrowException(
        ErrorCode.INVALID_DATA, row == 0 ? cause : "row " + row + ": " + cause);
  }
}
