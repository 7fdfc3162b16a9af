package io.windrow.core.row;

import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Arrays and maps as bytes: a count, then a row with one column per element, key or value. */
final class NestedValues {
  private NestedValues() {}

  static byte[] encode(Object value, Type type) {
    List<@Nullable Object> flat = new ArrayList<>();
    int count;
    if (value instanceof Map<?, ?> map) {
      count = map.size();
      flat.addAll(map.keySet());
      flat.addAll(map.values());
    } else {
      flat.addAll((List<?>) value);
      count = flat.size();
    }
    ByteSink out = new ByteSink(64);
    out.putInt(count);
    out.put(layout(type, count).encode(flat));
    return out.toArray();
  }

  static Object decode(byte[] data, int at, Type type) {
    int count = Bytes.getInt(data, at);
    List<@Nullable Object> flat = layout(type, count).decode(data, at + Integer.BYTES);
    if (type instanceof ArrayType) {
      return flat;
    }
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      map.put(flat.get(i), flat.get(count + i));
    }
    return map;
  }

  private static RowLayout layout(Type type, int count) {
    if (type instanceof MapType map) {
      List<Type> types = new ArrayList<>(Collections.nCopies(count, map.key()));
      types.addAll(Collections.nCopies(count, map.value()));
      return new RowLayout(types);
    }
    return new RowLayout(Collections.nCopies(count, ((ArrayType) type).element()));
  }
}
