package io.windrow.compiler.serving;

import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.execution.plan.RequestPlan.Read;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the indexes of one deployment, and makes up those that are missing. */
public final class IndexChoice {
  private final ZoneId zone;
  private final Set<Read> chosen = new LinkedHashSet<>();

  IndexChoice(ZoneId zone) {
    this.zone = zone;
  }

  List<Read> chosen() {
    return List.copyOf(chosen);
  }

  /** Whether the index's expressions mean in this time zone what they meant in its own. */
  public static boolean holdsIn(Index index, Table table, ZoneId zone) {
    if (ZoneId.of(index.zone()).normalized().equals(zone.normalized())) {
      return true;
    }
    Set<String> columns =
        table.columns().stream()
            .map(column -> SqlText.name(column.name()))
            .collect(Collectors.toSet());
    return columns.containsAll(index.keys())
        && (index.time() == null || columns.contains(index.time()));
  }

  /** The places of the keys in the order that an existing index has them, or else in their own. */
  List<Integer> keyOrder(Table table, List<String> keys, @Nullable String time, boolean anyTime) {
    return candidates(table, time, anyTime)
        .filter(
            index ->
                index.keys().size() == keys.size()
                    && index.keys().containsAll(keys)
                    && keys.containsAll(index.keys()))
        .map(index -> index.keys().stream().map(keys::indexOf).toList())
        .filter(order -> Set.copyOf(order).size() == keys.size())
        .findFirst()
        .orElseGet(() -> IntStream.range(0, keys.size()).boxed().toList());
  }

  /** An index with these keys, and with this time unless any will do. */
  Read choose(Table table, List<String> keys, @Nullable String time, boolean anyTime) {
    Read read =
        new Read(
            table,
            candidates(table, time, anyTime)
                .filter(index -> index.keys().equals(keys))
                .findFirst()
                .orElseGet(
                    () ->
                        TableBinder.newIndex(
                            table.withIndexes(
                                Stream.concat(table.indexes().stream(), planned(table)).toList()),
                            keys,
                            time,
                            zone)));
    chosen.add(read);
    return read;
  }

  /** The best first: one that exists, then one that keeps every row, then one in arrival order. */
  private Stream<Index> candidates(Table table, @Nullable String time, boolean anyTime) {
    return Stream.concat(table.indexes().stream().filter(Index::ready), planned(table))
        .filter(
            index -> (anyTime || Objects.equals(index.time(), time)) && holdsIn(index, table, zone))
        .sorted(
            Comparator.comparing((Index index) -> !index.ready())
                .thenComparing(index -> !index.ttl().keepsAll())
                .thenComparing(index -> index.time() != null));
  }

  private Stream<Index> planned(Table table) {
    return chosen.stream()
        .filter(read -> read.table().equals(table) && !read.index().ready())
        .map(Read::index);
  }
}
