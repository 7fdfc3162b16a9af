package io.windrow.core.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a table's rows, as one timeline per key.
 *
 * @param keys SQL expressions over the table's columns, most often just their names
 * @param time the SQL expression that orders a timeline, or null for arrival order
 * @param zone the time zone in which those expressions are evaluated
 * @param ready false while the index is being built: it takes writes, but no plan may read it
 */
public record Index(
    long id,
    String name,
    List<String> keys,
    @Nullable String time,
    String zone,
    Ttl ttl,
    boolean ready) {
  public Index {
    keys = List.copyOf(keys);
  }

  public Index withId(long assigned) {
    return new Index(assigned, name, keys, time, zone, ttl, ready);
  }

  public Index named(String other) {
    return new Index(id, other, keys, time, zone, ttl, ready);
  }

  public Index asReady() {
    return new Index(id, name, keys, time, zone, ttl, true);
  }

  public Index asUnready() {
    return new Index(id, name, keys, time, zone, ttl, false);
  }

  /** The TTL as it applies: an index without a time has no ages. */
  public Ttl effectiveTtl() {
    return time == null ? new Ttl(ttl.kind(), 0, ttl.rows()) : ttl;
  }
}
