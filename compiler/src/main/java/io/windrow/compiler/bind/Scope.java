package io.windrow.compiler.bind;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Expression;
import io.windrow.core.error.Position;
import io.windrow.core.error.Suggestions;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A relation with the names by which its columns are known. */
final class Scope {
  static final Scope EMPTY = new Scope(new Relation.SingleRow(), List.of());

  /** A column with the qualifiers that it can be written with. */
  record Entry(@Nullable String database, @Nullable String table, String name, Symbol symbol) {
    boolean hasQualifier(List<String> qualifier) {
      return switch (qualifier.size()) {
        case 0 -> true;
        case 1 -> qualifier.get(0).equals(table);
        default -> qualifier.get(0).equals(database) && qualifier.get(1).equals(table);
      };
    }
  }

  private final Relation relation;
  private final List<Entry> entries;
  private final Map<String, List<Entry>> byName;

  private Scope(Relation relation, List<Entry> entries) {
    this.relation = relation;
    this.entries = entries;
    byName = entries.stream().collect(Collectors.groupingBy(Entry::name));
  }

  static Scope of(BoundQuery query, @Nullable String database, @Nullable String table) {
    return new Scope(
        query.relation(),
        IntStream.range(0, query.symbols().size())
            .mapToObj(i -> new Entry(database, table, query.names().get(i), query.symbols().get(i)))
            .toList());
  }

  Relation relation() {
    return relation;
  }

  List<Entry> entries() {
    return entries;
  }

  Scope over(Relation changed) {
    return new Scope(changed, entries);
  }

  /** This relation with the other's columns beside its own. */
  Scope with(Scope other) {
    return new Scope(relation, Stream.concat(entries.stream(), other.entries.stream()).toList());
  }

  /** The symbols that a possibly qualified name can mean. */
  List<Symbol> find(List<String> parts) {
    List<String> qualifier = parts.subList(0, parts.size() - 1);
    return byName.getOrDefault(parts.get(parts.size() - 1), List.of()).stream()
        .filter(entry -> entry.hasQualifier(qualifier))
        .map(Entry::symbol)
        .toList();
  }

  Symbol resolve(Expression.ColumnName column) {
    List<String> parts = column.parts();
    List<Symbol> found = find(parts);
    if (found.size() == 1) {
      return found.get(0);
    }
    String written = "\"" + String.join(".", parts) + "\"";
    if (found.size() > 1) {
      throw Errors.invalid(
          column.position(),
          "column "
              + written
              + " is ambiguous; qualify it with its table, or give one of them another name");
    }
    List<String> near =
        all(parts.subList(0, parts.size() - 1), column.position()).stream()
            .map(Entry::name)
            .toList();
    throw Errors.invalid(
        column.position(),
        "unknown column " + written + Suggestions.didYouMean(parts.get(parts.size() - 1), near));
  }

  /** The columns of the table with this qualifier, or all columns without one. */
  List<Entry> all(List<String> qualifier, Position position) {
    List<Entry> found = entries.stream().filter(entry -> entry.hasQualifier(qualifier)).toList();
    if (found.isEmpty() && !qualifier.isEmpty()) {
      String written = String.join(".", qualifier);
      List<String> tables =
          entries.stream().map(Entry::table).filter(Objects::nonNull).distinct().toList();
      throw Errors.invalid(
          position,
          "no table \""
              + written
              + "\" is in scope here"
              + Suggestions.didYouMean(written, tables));
    }
    return found;
  }
}
