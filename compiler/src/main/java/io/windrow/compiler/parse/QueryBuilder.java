package io.windrow.compiler.parse;

import static io.windrow.compiler.parse.Tokens.position;

import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Window;
import io.windrow.compiler.syntax.Window.Attribute;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.antlr.v4.runtime.ParserRuleContext;
import org.jspecify.annotations.Nullable;

/** Builds the queries of one statement, in the order of the text so that parameters count up. */
final class QueryBuilder {
  private final ExpressionBuilder expressions = new ExpressionBuilder(this);
  private final FromBuilder froms = new FromBuilder(this);

  ExpressionBuilder expressions() {
    return expressions;
  }

  Query query(SqlParser.QueryContext context) {
    return query(
        context.with(), () -> term(context.queryTerm()), context.queryEnd(), position(context));
  }

  Query subquery(SqlParser.SubqueryContext context) {
    return query(
        context.with(), () -> select(context.select()), context.queryEnd(), position(context));
  }

  private Query query(
      SqlParser.@Nullable WithContext with,
      Supplier<Query> first,
      SqlParser.QueryEndContext end,
      Position position) {
    List<Query.NamedQuery> definitions =
        with == null
            ? List.of()
            : with.namedQuery().stream()
                .map(named -> new Query.NamedQuery(Tokens.name(named.name()), query(named.query())))
                .toList();
    Query query = unions(first.get(), end);
    if (end.orderBy() != null) {
      query =
          new Query.Ordered(
              query,
              end.orderBy().sortItem().stream().map(this::sortItem).toList(),
              position(end.orderBy()));
    }
    if (end.limit != null) {
      long offset = end.offset == null ? 0 : Literals.integer(end.offset);
      query =
          new Query.Limited(
              query, Literals.integer(end.limit), offset, position(end.LIMIT().getSymbol()));
    }
    return definitions.isEmpty() ? query : new Query.With(definitions, query, position);
  }

  private Query term(SqlParser.QueryTermContext term) {
    return term.select() != null ? select(term.select()) : query(term.query());
  }

  private Query unions(Query first, SqlParser.QueryEndContext context) {
    checkChain(context.queryTerm());
    Query query = first;
    boolean distinct = true;
    for (ParserRuleContext part : context.getRuleContexts(ParserRuleContext.class)) {
      if (part instanceof SqlParser.QuantifierContext quantifier) {
        distinct = quantifier.ALL() == null;
      } else if (part instanceof SqlParser.QueryTermContext term) {
        query = new Query.Union(query, term(term), distinct, position(term));
        distinct = true;
      }
    }
    return query;
  }

  /** A chain of joins or unions is a tree as deep as the chain is long. */
  static void checkChain(List<? extends ParserRuleContext> links) {
    if (links.size() > Limits.NESTING_DEPTH) {
      throw Tokens.tooDeep(links.get(Limits.NESTING_DEPTH).getStart());
    }
  }

  private Query select(SqlParser.SelectContext context) {
    List<Query.Item> items = context.selectItem().stream().map(this::item).toList();
    From from = context.from() == null ? null : froms.from(context.from());
    Expression where = expressions.optional(context.where);
    List<Expression> groupBy = expressions.list(context.expressions());
    Expression having = expressions.optional(context.having);
    List<Query.NamedWindow> windows = List.of();
    Expression qualify = null;
    for (ParserRuleContext part : context.getRuleContexts(ParserRuleContext.class)) {
      if (part instanceof SqlParser.WindowsContext clause) {
        windows =
            clause.namedWindow().stream()
                .map(
                    named ->
                        new Query.NamedWindow(Tokens.name(named.name()), window(named.window())))
                .toList();
      } else if (part instanceof SqlParser.QualifyContext clause) {
        qualify = expressions.build(clause.expression());
      }
    }
    return new Query.Select(
        context.quantifier() != null && context.quantifier().DISTINCT() != null,
        items,
        from,
        where,
        groupBy,
        having,
        windows,
        qualify,
        position(context));
  }

  private Query.Item item(SqlParser.SelectItemContext context) {
    if (context.expression() == null) {
      SqlParser.ExcludedContext excluded = context.excluded();
      return new Query.AllColumns(
          Tokens.names(context.name()),
          excluded == null
              ? List.of()
              : excluded.names() == null
                  ? List.of(Tokens.name(excluded.name()))
                  : Tokens.names(excluded.names()),
          position(context));
    }
    return new Query.Single(
        expressions.build(context.expression()),
        alias(context.alias()),
        context.alias() != null && context.alias().AS() == null,
        Tokens.text(context.expression()));
  }

  static @Nullable Name alias(SqlParser.@Nullable AliasContext context) {
    return context == null
        ? null
        : Tokens.name(context.name() != null ? context.name() : context.plainName());
  }

  private Query.SortItem sortItem(SqlParser.SortItemContext context) {
    boolean descending = context.DESC() != null;
    boolean nullsFirst = context.NULLS() == null ? !descending : context.FIRST() != null;
    return new Query.SortItem(
        expressions.build(context.expression()), descending, nullsFirst, context.NULLS() != null);
  }

  /** The ORDER BY of a window or a join, in which the place of a NULL first value is fixed. */
  List<Query.SortItem> rowOrder(SqlParser.@Nullable OrderByContext context) {
    if (context == null) {
      return List.of();
    }
    if (context.sortItem(0).NULLS() != null) {
      throw Tokens.error(
          context.sortItem(0).NULLS().getSymbol(),
          "NULLS FIRST and NULLS LAST belong to the ORDER BY of a query; here, give NULL a place with coalesce");
    }
    return context.sortItem().stream().map(this::sortItem).toList();
  }

  Window window(SqlParser.WindowContext context) {
    if (context.getChildCount() == 1) {
      return new Window.Named(Tokens.name(context.name()));
    }
    Position position = position(context);
    List<From> unions = context.fromItem().stream().map(froms::item).toList();
    List<Expression> partitionBy = expressions.list(context.expressions());
    List<Query.SortItem> orderBy = rowOrder(context.orderBy());
    SqlParser.FrameContext frame = context.frame();
    List<Window.Bound> bounds =
        frame == null ? List.of() : frame.bound().stream().map(this::bound).toList();
    // The paper writes ROWS BETWEEN 3s PRECEDING for a frame by time.
    boolean byTime =
        (frame != null && frame.ROWS() == null)
            || bounds.stream().anyMatch(bound -> bound.distance() instanceof Expression.Interval);
    Expression maxSize = null;
    Set<Attribute> attributes = EnumSet.noneOf(Attribute.class);
    for (SqlParser.WindowAttributeContext attribute : context.windowAttribute()) {
      switch (attribute.getStop().getType()) {
        case SqlLexer.CURRENT_TIME -> attributes.add(Attribute.EXCLUDE_CURRENT_TIME);
        case SqlLexer.CURRENT_ROW, SqlLexer.ROW -> attributes.add(Attribute.EXCLUDE_CURRENT_ROW);
        case SqlLexer.INSTANCE_NOT_IN_WINDOW -> attributes.add(Attribute.INSTANCE_NOT_IN_WINDOW);
        default -> maxSize = expressions.optional(attribute.operand());
      }
    }
    return new Window.Definition(
        context.base == null ? null : Tokens.name(context.base),
        unions,
        partitionBy,
        orderBy,
        frame != null,
        byTime,
        frame != null && frame.ROWS() != null,
        bounds.isEmpty() ? new Window.Bound(null, false, false, position) : bounds.get(0),
        bounds.size() < 2 ? currentRow(position) : bounds.get(1),
        maxSize,
        Set.copyOf(attributes),
        position);
  }

  private Window.Bound bound(SqlParser.BoundContext context) {
    if (context.CURRENT() != null) {
      return currentRow(position(context));
    }
    Expression distance = expressions.optional(context.operand());
    if (distance instanceof Expression.Literal literal && literal.value() instanceof String text) {
      distance = Intervals.of(text, literal.position());
    }
    return new Window.Bound(
        distance, context.OPEN() != null, context.FOLLOWING() != null, position(context));
  }

  private static Window.Bound currentRow(Position position) {
    return new Window.Bound(
        new Expression.Literal(0, ScalarType.INT, position), false, false, position);
  }
}
