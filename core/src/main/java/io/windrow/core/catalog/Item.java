package io.windrow.core.catalog;

import static java.util.Objects.requireNonNull;

import java.util.Map;

/**
 * A small named object that all nodes share, such as a token or a global variable. Its owner knows
 * what its values mean.
 */
public record Item(long id, Kind kind, String name, Map<String, String> values) {
  /** The names are stored. */
  public enum Kind {
    VARIABLE,
    NODE,
    COUNTER,
    TOKEN,
    SOURCE,
    FUNCTION,
    LOAD,
    VIEW,
    STORE
  }

  /** The value by which an item depends on a table: the table's id. */
  public static final String TABLE = "table";

  public Item {
    values = Map.copyOf(values);
  }

  public String value(String key) {
    return requireNonNull(values.get(key), key);
  }
}
