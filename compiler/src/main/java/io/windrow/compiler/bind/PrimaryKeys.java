package io.windrow.compiler.bind;

import com.google.common.base.Joiner;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Name;
import io.windrow.core.catalog.Holders;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.type.ScalarType;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Gives a table its primary key. That is its first index, so all versions of a row pass one binlog.
 * The index has to hold a row as long as any other does, or a replacement would miss it there.
 */
final class PrimaryKeys {
  private PrimaryKeys() {}

  /** The table has just the indexes that were declared. */
  static Table declare(Table table, List<Name> names, Environment environment) {
    List<Integer> places = new ArrayList<>();
    Table keyed = table;
    for (Name name : names) {
      int place = TableBinder.placeOf(table, name);
      if (places.contains(place)) {
        throw Errors.invalid(name.position(), "column \"" + name + "\" is listed twice");
      }
      if (!(table.columns().get(place).type() instanceof ScalarType)) {
        throw Errors.invalid(
            name.position(),
            "a primary key has single values, not " + table.columns().get(place).type());
      }
      if (place == table.knownAt()) {
        throw Errors.invalid(
            name.position(),
            "the versions of a row differ in known_at, so it is no part of their primary key");
      }
      places.add(place);
      keyed = TableBinder.notNull(keyed, place);
    }
    Map<String, String> options = new HashMap<>(table.options());
    options.put(Table.PRIMARY_KEY, Joiner.on(',').join(places));
    keyed = keyed.withOptions(options);
    List<String> keys = keyed.primaryKeyNames().stream().map(SqlText::name).toList();
    List<Index> declared = table.indexes();
    if (!declared.isEmpty()
        && declared.get(0).keys().equals(keys)
        && outlastsAll(declared.get(0), declared)) {
      return keyed;
    }
    Index index = indexFor(table, keys, environment.zone());
    if (!declared.isEmpty()
        && index.ttl().keepsAll()
        && declared.stream().noneMatch(other -> other.effectiveTtl().keepsAll())) {
      environment
          .warnings()
          .add(
              names.get(0).position(),
              "the primary key has to keep each row as long as any index does, and with these TTLs that is for good; to let rows expire, give all indexes one TS and a TTL by age");
    }
    return keyed.withIndexes(Stream.concat(Stream.of(index), declared.stream()).toList());
  }

  private static boolean outlastsAll(Index index, List<Index> others) {
    return others.stream().allMatch(other -> Holders.outlasts(index, other));
  }

  private static Index indexFor(Table table, List<String> keys, ZoneId zone) {
    List<Index> declared = table.indexes();
    Index plain =
        TableBinder.newIndex(table, keys, declared.isEmpty() ? null : declared.get(0).time(), zone);
    String name =
        declared.stream().anyMatch(other -> other.name().equals(Table.PRIMARY_INDEX))
            ? plain.name()
            : Table.PRIMARY_INDEX;
    long millis =
        declared.stream().mapToLong(other -> other.effectiveTtl().millis()).max().orElse(0);
    Index expiring =
        new Index(
            0, name, keys, plain.time(), plain.zone(), new Ttl(Ttl.Kind.ABSOLUTE, millis, 0), true);
    return outlastsAll(expiring, declared) ? expiring : plain.named(name).asReady();
  }
}
