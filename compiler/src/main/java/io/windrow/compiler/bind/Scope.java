package io.windrow.compiler.bind;

import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Spelling;
import io.windrow.core.error.Position;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A relation with the names by which its columns are known, and what else a name can mean in a
 * clause over it.
 */
final class Scope {
  static final Scope EMPTY =
      new Scope(new Relation.SingleRow(), List.of(), Aliases.NONE, null, null);

  /**
   * A column with the qualifiers that it can be written with.
   *
   * @param hidden whether it counts only with a qualifier, since USING has made it one with another
   */
  record Entry(
      @Nullable String database,
      @Nullable String table,
      String name,
      Symbol symbol,
      boolean hidden) {}

  /**
   * The scope around a subquery. {@code reader} gives what stands for one of its columns inside.
   */
  record Outer(Scope scope, BiFunction<Symbol, Position, Symbol> reader) {}

  private final Relation relation;
  private final List<Entry> entries;
  private final Map<String, List<Entry>> byName;
  private final Aliases aliases;
  private final @Nullable Subqueries subqueries;
  private final @Nullable Outer outer;

  private Scope(
      Relation relation,
      List<Entry> entries,
      Aliases aliases,
      @Nullable Subqueries subqueries,
      @Nullable Outer outer) {
    this.relation = relation;
    this.entries = entries;
    this.aliases = aliases;
    this.subqueries = subqueries;
    this.outer = outer;
    byName = entries.stream().collect(Collectors.groupingBy(Entry::name));
  }

  static Scope of(BoundQuery query, @Nullable String database, @Nullable String table) {
    return new Scope(
        query.relation(),
        IntStream.range(0, query.symbols().size())
            .mapToObj(
                i ->
                    new Entry(database, table, query.names().get(i), query.symbols().get(i), false))
            .toList(),
        Aliases.NONE,
        null,
        null);
  }

  Relation relation() {
    return relation;
  }

  List<Entry> entries() {
    return entries;
  }

  Set<Symbol> symbols() {
    return entries.stream().map(Entry::symbol).collect(Collectors.toCollection(LinkedHashSet::new));
  }

  Aliases aliases() {
    return aliases;
  }

  /** Null in a clause that can have none. */
  @Nullable Subqueries subqueries() {
    return subqueries;
  }

  Scope over(Relation changed) {
    return new Scope(changed, entries, aliases, subqueries, outer);
  }

  Scope inside(@Nullable Outer around) {
    return new Scope(relation, entries, aliases, subqueries, around);
  }

  /** For the clauses of a SELECT. */
  Scope with(Aliases selected, Subqueries inner) {
    return new Scope(relation, entries, selected, inner, outer);
  }

  Scope withoutSubqueries() {
    return new Scope(relation, entries, aliases, null, outer);
  }

  /** This relation with the other's columns beside its own. */
  Scope with(Scope other) {
    return new Scope(
        relation,
        Stream.concat(entries.stream(), other.entries.stream()).toList(),
        aliases,
        subqueries,
        outer);
  }

  Scope hiding(Set<Symbol> symbols) {
    return new Scope(
        relation,
        entries.stream()
            .map(
                entry ->
                    symbols.contains(entry.symbol())
                        ? new Entry(
                            entry.database(), entry.table(), entry.name(), entry.symbol(), true)
                        : entry)
            .toList(),
        aliases,
        subqueries,
        outer);
  }

  /** The symbols that a possibly qualified name can mean, if it is spelt as they are. */
  List<Symbol> find(List<String> parts) {
    return spelt(parts).stream().map(Entry::symbol).toList();
  }

  private List<Entry> spelt(List<String> parts) {
    List<String> qualifier = parts.subList(0, parts.size() - 1);
    return byName.getOrDefault(parts.get(parts.size() - 1), List.of()).stream()
        .filter(entry -> has(entry, qualifier, String::equals))
        .toList();
  }

  private static boolean has(
      Entry entry, List<String> qualifier, BiPredicate<String, @Nullable String> same) {
    return switch (qualifier.size()) {
      case 0 -> !entry.hidden();
      case 1 -> same.test(qualifier.get(0), entry.table());
      default ->
          same.test(qualifier.get(0), entry.database())
              && same.test(qualifier.get(1), entry.table());
    };
  }

  private List<Entry> qualified(List<String> qualifier) {
    List<Entry> exact =
        entries.stream().filter(entry -> has(entry, qualifier, String::equals)).toList();
    return exact.isEmpty()
        ? entries.stream().filter(entry -> has(entry, qualifier, String::equalsIgnoreCase)).toList()
        : exact;
  }

  /**
   * The column of this relation that a name means, in any letter case. It throws if there are
   * several.
   */
  Optional<Entry> lookUp(Expression.ColumnName column) {
    List<String> parts = column.parts();
    List<Entry> found = spelt(parts);
    if (found.isEmpty()) {
      found =
          Spelling.find(
              parts.get(parts.size() - 1),
              qualified(parts.subList(0, parts.size() - 1)),
              Entry::name);
    }
    if (found.size() > 1) {
      throw Errors.invalid(
          column.position(),
          "column \""
              + String.join(".", parts)
              + "\" is ambiguous; qualify it with its table, or give one of them another name");
    }
    return found.stream().findFirst();
  }

  /** What stands for a column of a query around this one. */
  Optional<Symbol> lookUpOutside(Expression.ColumnName column) {
    Outer around = outer;
    List<String> qualifier = column.parts().subList(0, column.parts().size() - 1);
    return around == null || (!qualifier.isEmpty() && !qualified(qualifier).isEmpty())
        ? Optional.empty()
        : around
            .scope()
            .lookUp(column)
            .map(Entry::symbol)
            .or(() -> around.scope().lookUpOutside(column))
            .map(symbol -> around.reader().apply(symbol, column.position()));
  }

  Symbol resolve(Expression.ColumnName column) {
    return lookUp(column).orElseThrow(() -> unknown(column)).symbol();
  }

  WindrowException unknown(Expression.ColumnName column) {
    List<String> parts = column.parts();
    List<String> qualifier = parts.subList(0, parts.size() - 1);
    if (outer != null && !qualifier.isEmpty() && qualified(qualifier).isEmpty()) {
      return outer.scope().unknown(column);
    }
    List<String> near = all(qualifier, column.position()).stream().map(Entry::name).toList();
    return Errors.invalid(
        column.position(),
        "unknown column \""
            + String.join(".", parts)
            + "\""
            + Suggestions.didYouMean(parts.get(parts.size() - 1), near));
  }

  /** The columns of the table with this qualifier, or all columns without one. */
  List<Entry> all(List<String> qualifier, Position position) {
    List<Entry> found = qualified(qualifier);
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

  /** The columns that a {@code *} selects. */
  List<Entry> all(Query.AllColumns star) {
    List<Entry> found = new ArrayList<>(all(star.qualifier(), star.position()));
    for (Name name : star.excluded()) {
      if (!found.removeAll(Spelling.find(name.text(), found, Entry::name))) {
        throw Errors.invalid(
            name.position(),
            "there is no column \""
                + name
                + "\" to exclude"
                + Suggestions.didYouMean(name.text(), found.stream().map(Entry::name).toList()));
      }
    }
    return found;
  }

  /** The name of a result: its alias, its column's own name, or its text. */
  String nameOf(Query.Single item) {
    Name alias = item.alias();
    if (alias != null) {
      return alias.text();
    }
    return item.expression() instanceof Expression.ColumnName column
        ? lookUp(column).map(Entry::name).orElse(column.parts().get(column.parts().size() - 1))
        : item.text();
  }
}
