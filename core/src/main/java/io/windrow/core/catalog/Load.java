package io.windrow.core.catalog;

import java.util.Map;

/**
 * A LOAD DATA into an online table. Its rows are stored aside, and one change of the catalog makes
 * them count on all shards. Then the shards adopt them as rows like any other.
 *
 * @param firstArrival with {@code lastArrival}, the stamps of its rows
 * @param overwrites whether its commit removes the rows that arrived before its own
 * @param committedAt the version of the catalog from which on it counts, or 0 until then
 */
public record Load(
    long id,
    long tableId,
    long firstArrival,
    long lastArrival,
    boolean overwrites,
    long committedAt,
    boolean adopted,
    Way way) {
  /** How its rows come to count. The names are stored. */
  public enum Way {
    /** They wait in the shards, and count at its commit. */
    STAGED,
    /** They wait in a file, and replace the rows of their primary keys after its commit. */
    REPLACING,
    /** The same for rows that give way to those that are there. */
    IF_ABSENT
  }

  public static Load of(Item item) {
    return new Load(
        item.id(),
        Long.parseLong(item.value(Item.TABLE)),
        Long.parseLong(item.name()),
        Long.parseLong(item.value("last_arrival")),
        Boolean.parseBoolean(item.value("overwrites")),
        Long.parseLong(item.value("committed_at")),
        Boolean.parseBoolean(item.value("adopted")),
        Way.valueOf(item.values().getOrDefault("way", Way.STAGED.name())));
  }

  /** That of its item. */
  public String name() {
    return Long.toString(firstArrival);
  }

  /** Those of its item. */
  public Map<String, String> values() {
    return Map.of(
        Item.TABLE,
        Long.toString(tableId),
        "last_arrival",
        Long.toString(lastArrival),
        "overwrites",
        Boolean.toString(overwrites),
        "committed_at",
        Long.toString(committedAt),
        "adopted",
        Boolean.toString(adopted),
        "way",
        way.name());
  }

  public boolean isCommitted() {
    return committedAt != 0;
  }

  public Load committed(long version) {
    return new Load(id, tableId, firstArrival, lastArrival, overwrites, version, false, way);
  }

  public Load asAdopted() {
    return new Load(id, tableId, firstArrival, lastArrival, overwrites, committedAt, true, way);
  }

  public boolean isStaged() {
    return way == Way.STAGED;
  }
}
