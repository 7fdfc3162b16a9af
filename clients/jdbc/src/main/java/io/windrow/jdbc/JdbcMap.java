package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map of a result. It keeps its order, cannot be changed, and its text is JSON. */
final class JdbcMap extends AbstractMap<@Nullable Object, @Nullable Object> {
  private final Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
  private final JsonNode json;

  /**
   * {@code types} is as in {@code string, array<int>}. A key that is an array or a map stays text.
   */
  JdbcMap(JsonNode json, String types) {
    this.json = json;
    int comma = 0;
    for (int depth = 0; depth > 0 || types.charAt(comma) != ','; comma++) {
      depth += types.charAt(comma) == '<' ? 1 : types.charAt(comma) == '>' ? -1 : 0;
    }
    WireType keyType = WireType.ofSql(types.substring(0, comma));
    String valueName = types.substring(comma + 1).strip();
    WireType valueType = WireType.ofSql(valueName);
    for (Map.Entry<String, JsonNode> entry : json.properties()) {
      entries.put(
          keyType.isNested() ? entry.getKey() : keyType.read(TextNode.valueOf(entry.getKey()), ""),
          valueType.read(entry.getValue(), valueName));
    }
  }

  @Override
  public Set<Map.Entry<@Nullable Object, @Nullable Object>> entrySet() {
    return Collections.unmodifiableMap(entries).entrySet();
  }

  @Override
  public @Nullable Object get(@Nullable Object key) {
    return entries.get(key);
  }

  @Override
  public String toString() {
    return json.toString();
  }
}
