package io.windrow.compiler.hazard;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Linear;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.serving.SplitUnionAll;
import io.windrow.compiler.shape.RowPath;
import io.windrow.compiler.shape.Side;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds for each table the value that says when a row happened. A table does not declare that, so
 * it goes by what its first index and the query order it by, and by its columns.
 */
final class EventTimes {
  private static final Pattern NAME_OF_A_TIME =
      Pattern.compile(
          "(.*_)?(ts|time|timestamp)|.*_at|created|updated|modified", Pattern.CASE_INSENSITIVE);

  /** Other dates, such as a birthday, say nothing of when a row came. */
  private static final Pattern NAME_OF_A_DAY =
      Pattern.compile(
          "day|date|dt|ds|as_of.*|snapshot.*|event_(day|date)", Pattern.CASE_INSENSITIVE);

  /** A column, or its conversion from seconds or from text. Both are SQL. */
  record EventTime(String text, Type type, String column) {
    /** Whether it says only on which day. */
    boolean isDay() {
      return type == ScalarType.DATE;
    }

    /** Whether its unit is known. That of an integer is not. */
    boolean isInstant() {
      return isDay() || type == ScalarType.TIMESTAMP;
    }
  }

  /** What the query orders or bounds each table by, over its columns. */
  private final ListMultimap<Long, Expr> used = ArrayListMultimap.create();

  private final Map<Long, Optional<EventTime>> chosen = new HashMap<>();

  EventTimes(Relation query) {
    collect(query);
  }

  Optional<EventTime> of(Table table) {
    return chosen.computeIfAbsent(table.id(), id -> choose(table));
  }

  private void collect(Relation relation) {
    if (relation instanceof Relation.Windowed window && window.looksAhead() == null) {
      use(window.input(), window.order());
      window
          .unions()
          .forEach(
              union -> use(union.relation(), Exprs.substitute(window.order(), union.values())));
    } else if (relation instanceof Relation.Join join) {
      collect(join);
    }
    relation.children().forEach(this::collect);
  }

  private void collect(Relation.Join join) {
    Expr order = join.order() == null ? Side.NO_TIME : Linear.bare(join.order().value());
    if (order.type() == ScalarType.BIGINT || isInstant(order.type())) {
      use(join.right(), order);
    }
    List<Expr> inequalities =
        Exprs.conjuncts(join.condition()).stream()
            .filter(
                condition ->
                    !(condition instanceof Expr.Call call && call.function().name().equals("=")))
            .toList();
    for (TimeBound bound : TimeBound.of(inequalities, join.rightSymbols())) {
      if (bound.right().equals(order)
          || isInstant(bound.right().type())
          || isInstant(bound.left().type())) {
        use(join.right(), bound.right());
        use(join.input(), bound.left());
      }
    }
  }

  private static boolean isInstant(Type type) {
    return type == ScalarType.TIMESTAMP || type == ScalarType.DATE;
  }

  private void use(Relation relation, Expr time) {
    for (Side side : SplitUnionAll.apply(new Side(relation, List.of(), time, List.of()))) {
      RowPath path = side.path();
      if (path.source() instanceof Relation.Scan scan) {
        path.trace(time)
            .ifPresent(
                traced -> used.putAll(scan.table().id(), Linear.of(traced).terms().keySet()));
      }
    }
  }

  private Optional<EventTime> choose(Table table) {
    List<Expr> terms = used.get(table.id());
    List<TableColumn> columns = table.columns();
    Predicate<TableColumn> declared =
        column -> SqlText.name(column.name()).equals(table.indexes().get(0).time());
    Predicate<TableColumn> inUse =
        column ->
            Exprs.symbols(terms).stream().anyMatch(symbol -> symbol.name().equals(column.name()));
    Predicate<TableColumn> converted = column -> conversion(column, terms).isPresent();
    Predicate<TableColumn> timestamp = column -> column.type() == ScalarType.TIMESTAMP;
    Predicate<TableColumn> bigint = column -> column.type() == ScalarType.BIGINT;
    Predicate<TableColumn> named =
        bigint.and(column -> NAME_OF_A_TIME.matcher(column.name()).matches());
    Predicate<TableColumn> known =
        column -> column.name().equals(table.options().get(Table.KNOWN_AT));
    Predicate<TableColumn> whole = column -> Exprs.isWholeNumber(column.type());
    return Stream.of(
            declared.and(timestamp.or(bigint)),
            inUse.and(timestamp),
            inUse.and(named).or(converted),
            timestamp.and(known.negate()),
            named.and(known.negate()),
            known,
            inUse.and(bigint),
            inUse.and(whole.or(column -> column.type() == ScalarType.DATE)),
            declared,
            column ->
                column.type() == ScalarType.DATE && NAME_OF_A_DAY.matcher(column.name()).matches())
        .flatMap(rank -> columns.stream().filter(rank))
        .findFirst()
        .map(
            column ->
                conversion(column, terms)
                    .map(
                        term ->
                            new EventTime(
                                ExprText.of(term), term.type(), SqlText.name(column.name())))
                    .orElse(
                        new EventTime(
                            SqlText.name(column.name()),
                            column.type(),
                            SqlText.name(column.name()))));
  }

  /** The term that makes a time of the column without losing any of its order. */
  private static Optional<Expr> conversion(TableColumn column, List<Expr> terms) {
    return terms.stream()
        .filter(
            term ->
                converted(term) instanceof Expr.Symbol symbol
                    && symbol.name().equals(column.name()))
        .findFirst();
  }

  private static @Nullable Expr converted(Expr term) {
    if (Linear.isCast(term, ScalarType.STRING, ScalarType.TIMESTAMP)
        || Linear.isCast(term, ScalarType.STRING, ScalarType.DATE)) {
      return term.children().get(0);
    }
    if (term instanceof Expr.Call call
        && call.function().name().equals("*")
        && call.type() == ScalarType.BIGINT) {
      for (int factor = 0; factor < 2; factor++) {
        if (call.children().get(factor) instanceof Expr.Constant known
            && known.value() instanceof Long times
            && times > 0) {
          return Exprs.withoutWidening(call.children().get(1 - factor));
        }
      }
    }
    return null;
  }
}
