package io.windrow.formats.debezium;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSet;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.formats.value.BadValue;
import io.windrow.formats.value.JsonValues;
import java.io.IOException;
import java.util.Base64;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns change events into the JSON rows that they put and remove. An event may have its schema
 * with it, or not.
 */
public final class ChangeEvents {
  /**
   * What stands in for a large value that the change left alone, and that the database's log
   * therefore lacks.
   */
  private static final String UNAVAILABLE = "__debezium_unavailable_value";

  private static final Set<String> UNAVAILABLE_TEXTS =
      Set.of(UNAVAILABLE, Base64.getEncoder().encodeToString(UNAVAILABLE.getBytes(UTF_8)));
  private static final ObjectMapper JSON =
      JsonMapper.builder(JsonValues.FACTORY.copy())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  /**
   * One step of an event.
   *
   * @param row an object. That of a removal has only the primary key
   * @param unchanged the columns whose stored values stay
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  public record Change(boolean removes, byte[] row, BitSet unchanged) {}

  /** A value with Connect's schema of it, which may be missing. */
  private record Typed(JsonNode value, JsonNode schema) {
    Typed field(String name) {
      for (JsonNode field : schema.path("fields")) {
        if (field.path("field").asText().equals(name)) {
          return new Typed(value.path(name), field);
        }
      }
      return new Typed(value.path(name), MissingNode.getInstance());
    }
  }

  private final Table table;
  private final Set<String> primaryKey;

  public ChangeEvents(Table table) {
    this.table = table;
    primaryKey = new LinkedHashSet<>(table.primaryKeyNames());
  }

  /** The changes of a record, which are at most two. */
  public List<Change> read(byte @Nullable [] keyBytes, byte @Nullable [] valueBytes) {
    Typed key = parse(keyBytes, "key");
    Typed event = parse(valueBytes, "value");
    if (key.value().isObject()) {
      Set<String> fields = ImmutableSet.copyOf(key.value().fieldNames());
      if (!fields.equals(primaryKey)) {
        throw invalid(
            "its key is "
                + fields
                + ", and the table's primary key is "
                + primaryKey
                + "; they have to be the same");
      }
    }
    if (event.value().isNull()) {
      return List.of(removal(key));
    }
    Typed before = event.field("before");
    Typed after = event.field("after");
    return switch (event.value().path("op").asText()) {
      case "c", "r" -> List.of(put(after));
      case "u" ->
          changesKey(before, after) ? List.of(removal(before), put(after)) : List.of(put(after));
      case "d" -> List.of(removal(key.value().isObject() ? key : before));
      case "t" ->
          throw invalid("its table was truncated, which a source does not follow; run TRUNCATE");
      default ->
          throw invalid(
              "it has no \"op\" of c, r, u or d, so it is no change event; for rows that were unwrapped, use format='json'");
    };
  }

  private boolean changesKey(Typed before, Typed after) {
    return primaryKey.stream().allMatch(before.value()::hasNonNull)
        && primaryKey.stream()
            .anyMatch(name -> !before.value().get(name).equals(after.value().get(name)));
  }

  private static Typed parse(byte @Nullable [] bytes, String part) {
    try {
      JsonNode json =
          bytes == null || bytes.length == 0 ? NullNode.getInstance() : JSON.readTree(bytes);
      return json.size() == 2 && json.has("schema") && json.has("payload")
          ? new Typed(json.get("payload"), json.get("schema"))
          : new Typed(json, MissingNode.getInstance());
    } catch (IOException e) {
      throw invalid(
          "its " + part + " is not JSON; give the connector Kafka Connect's JsonConverter");
    }
  }

  private Change removal(Typed row) {
    if (!primaryKey.stream().allMatch(row.value()::hasNonNull)) {
      throw invalid("it deletes a row, and does not have its primary key " + primaryKey);
    }
    return change(true, row);
  }

  private Change put(Typed row) {
    if (!row.value().isObject()) {
      throw invalid("it has no row in \"after\"");
    }
    return change(false, row);
  }

  private Change change(boolean removes, Typed row) {
    ObjectNode out = JSON.createObjectNode();
    BitSet unchanged = new BitSet();
    for (int place = 0; place < table.columns().size(); place++) {
      TableColumn column = table.columns().get(place);
      if (!row.value().has(column.name()) || (removes && !primaryKey.contains(column.name()))) {
        continue;
      }
      Typed field = row.field(column.name());
      unchanged.set(place, isUnavailable(field.value()));
      try {
        if (!unchanged.get(place)) {
          out.set(
              column.name(), ConnectValues.convert(field.value(), field.schema(), column.type()));
        } else if (column.notNull() && !column.hasDefault()) {
          out.set(column.name(), field.value()); // it counts only if no row is stored
        }
      } catch (BadValue e) {
        throw invalid("column \"" + column.name() + "\": " + e.reason());
      }
    }
    return new Change(removes, out.toString().getBytes(UTF_8), unchanged);
  }

  private static boolean isUnavailable(JsonNode value) {
    if (value.isArray() && value.size() == UNAVAILABLE.length()) {
      return IntStream.range(0, value.size())
          .allMatch(i -> value.get(i).asInt() == UNAVAILABLE.charAt(i));
    }
    JsonNode text = value.isArray() && value.size() == 1 ? value.get(0) : value;
    return text.isTextual() && UNAVAILABLE_TEXTS.contains(text.asText());
  }

  private static WindrowException invalid(String cause) {
    return new WindrowException(ErrorCode.INVALID_DATA, cause);
  }
}
