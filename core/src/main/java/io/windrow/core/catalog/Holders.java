package io.windrow.core.catalog;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A table is all rows that any of its indexes still holds. This finds the fewest indexes that hold
 * them all.
 */
public final class Holders {
  private Holders() {}

  /** Several only where TTLs differ, and then a row can be in more than one of them. */
  public static List<Index> of(Table table) {
    List<Index> holders = new ArrayList<>();
    for (Index index : table.indexes()) {
      if (index.ready() && holders.stream().noneMatch(holder -> covers(table, holder, index))) {
        holders.removeIf(holder -> covers(table, index, holder));
        holders.add(index);
      }
    }
    return List.copyOf(holders);
  }

  /** The same for a reader that can find its rows by key in one index, and so prefers that. */
  public static List<Index> startingWith(Table table, Index preferred) {
    List<Index> holders = of(table);
    List<Index> others =
        holders.stream().filter(holder -> !covers(table, preferred, holder)).toList();
    return others.size() == holders.size()
        ? holders
        : Stream.concat(Stream.of(preferred), others.stream()).toList();
  }

  /**
   * An index that 0.1.0 built has only the rows that the first one had then, so it stands in for no
   * other that is older than itself.
   */
  private static boolean covers(Table table, Index wide, Index narrow) {
    int place = table.indexes().indexOf(narrow);
    return (place == 0 || table.indexes().indexOf(wide) <= place) && outlasts(wide, narrow);
  }

  /** Whether no row can expire in {@code wide} before it does in {@code narrow}. */
  public static boolean outlasts(Index wide, Index narrow) {
    Ttl a = wide.effectiveTtl();
    Ttl b = narrow.effectiveTtl();
    if (a.keepsAll() || b.keepsAll()) {
      return a.keepsAll();
    }
    boolean sameTime =
        Objects.equals(wide.time(), narrow.time()) && wide.zone().equals(narrow.zone());
    return sameTime
        && ((a.equals(b) && wide.keys().equals(narrow.keys()))
            || (a.rows() == 0
                && b.kind() != Ttl.Kind.ABSANDLAT
                && b.millis() != 0
                && b.millis() <= a.millis()));
  }
}
