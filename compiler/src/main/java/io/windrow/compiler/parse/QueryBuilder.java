package io.windrow.compiler.parse;

import static io.windrow.compiler.parse.Tokens.position;
import static java.util.Objects.requireNonNull;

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
import org.antlr.v4.runtime.ParserRuleContext;
import org.jspecify.annotations.Nullable;

/** Builds the queries of one statement, in the order of the text so that parameters count up. */
final class QueryBuilder {
  private final ExpressionBuilder expressions = new ExpressionBuilder(this);

  ExpressionBuilder expressions() {
    return expressions;
  }

  Query query(SqlParser.QueryContext context) {
    Position position = position(context);
    List<Query.NamedQuery> definitions =
        context.namedQuery().stream()
            .map(named -> new Query.NamedQuery(Tokens.name(named.name()), query(named.query())))
            .toList();
    Query query = unions(context);
    if (context.ORDER() != null) {
      query =
          new Query.Ordered(
              query,
              context.sortItem().stream().map(this::sortItem).toList(),
              position(context.ORDER().getSymbol()));
    }
    if (context.limit != null) {
      long offset = context.offset == null ? 0 : Literals.integer(context.offset);
      query =
          new Query.Limited(
              query,
              Literals.integer(context.limit),
              offset,
              position(context.LIMIT().getSymbol()));
    }
    return definitions.isEmpty() ? query : new Query.With(definitions, query, position);
  }

  private Query unions(SqlParser.QueryContext context) {
    checkChain(context.queryTerm());
    Query query = null;
    boolean distinct = true;
    for (ParserRuleContext part : context.getRuleContexts(ParserRuleContext.class)) {
      if (part instanceof SqlParser.QuantifierContext quantifier) {
        distinct = quantifier.ALL() == null;
      } else if (part instanceof SqlParser.QueryTermContext term) {
        Query next = term.select() != null ? select(term.select()) : query(term.query());
        query = query == null ? next : new Query.Union(query, next, distinct, position(term));
        distinct = true;
      }
    }
    return requireNonNull(query);
  }

  /** A chain of joins or unions is a tree as deep as the chain is long. */
  private static void checkChain(List<? extends ParserRuleContext> links) {
    if (links.size() > Limits.NESTING_DEPTH) {
      throw Tokens.tooDeep(links.get(Limits.NESTING_DEPTH).getStart());
    }
  }

  private Query select(SqlParser.SelectContext context) {
    return new Query.Select(
        context.quantifier() != null && context.quantifier().DISTINCT() != null,
        context.selectItem().stream().map(this::item).toList(),
        context.from() == null ? null : from(context.from()),
        expressions.optional(context.where),
        expressions.list(context.expressions()),
        expressions.optional(context.having),
        context.namedWindow().stream()
            .map(named -> new Query.NamedWindow(Tokens.name(named.name()), window(named.window())))
            .toList(),
        position(context));
  }

  private Query.Item item(SqlParser.SelectItemContext context) {
    if (context.expression() == null) {
      return new Query.AllColumns(Tokens.names(context.name()), position(context));
    }
    return new Query.Single(
        expressions.build(context.expression()),
        alias(context.alias()),
        context.alias() != null && context.alias().AS() == null,
        Tokens.text(context.expression()));
  }

  private static @Nullable Name alias(SqlParser.@Nullable AliasContext context) {
    return context == null
        ? null
        : Tokens.name(context.name() != null ? context.name() : context.plainName());
  }

  private Query.SortItem sortItem(SqlParser.SortItemContext context) {
    boolean descending = context.DESC() != null;
    boolean nullsFirst = context.NULLS() == null ? !descending : context.FIRST() != null;
    return new Query.SortItem(expressions.build(context.expression()), descending, nullsFirst);
  }

  /** The ORDER BY of a window or a join, in which the place of NULL is fixed. */
  private Query.@Nullable SortItem rowOrder(SqlParser.@Nullable SortItemContext context) {
    if (context != null && context.NULLS() != null) {
      throw Tokens.error(
          context.NULLS().getSymbol(),
          "NULLS FIRST and NULLS LAST belong to the ORDER BY of a query");
    }
    return context == null ? null : sortItem(context);
  }

  private From from(SqlParser.FromContext context) {
    checkChain(context.join());
    From from = fromItem(context.fromItem());
    for (SqlParser.JoinContext join : context.join()) {
      boolean last = join.LAST() != null;
      if (!last && join.LEFT() == null) {
        throw Tokens.error(join.getStart(), "the joins are LAST JOIN and LEFT JOIN");
      }
      if (!last && join.ORDER() != null) {
        throw Tokens.error(
            join.ORDER().getSymbol(), "ORDER BY belongs to LAST JOIN; LEFT JOIN keeps every match");
      }
      from =
          new From.Join(
              last,
              from,
              fromItem(join.fromItem()),
              rowOrder(join.sortItem()),
              expressions.build(join.expression()),
              position(join));
    }
    return from;
  }

  private From fromItem(SqlParser.FromItemContext context) {
    if (context.objectName() != null) {
      return new From.Named(Tokens.objectName(context.objectName()), alias(context.alias()));
    }
    return context.query() != null
        ? new From.Subquery(
            query(context.query()),
            Tokens.text(context.query()),
            alias(context.alias()),
            position(context))
        : from(context.from());
  }

  Window window(SqlParser.WindowContext context) {
    if (context.name() != null) {
      return new Window.Named(Tokens.name(context.name()));
    }
    Position position = position(context);
    List<From> unions = context.fromItem().stream().map(this::fromItem).toList();
    List<Expression> partitionBy = expressions.list(context.expressions());
    Query.SortItem orderBy = rowOrder(context.sortItem());
    SqlParser.FrameContext frame = context.frame();
    List<Window.Bound> bounds =
        frame == null ? List.of() : frame.bound().stream().map(this::bound).toList();
    // The paper writes ROWS BETWEEN 3s PRECEDING for a frame by time.
    boolean byTime =
        (frame != null && frame.ROWS_RANGE() != null)
            || bounds.stream().anyMatch(bound -> bound.distance() instanceof Expression.Interval);
    Expression maxSize = null;
    Set<Attribute> attributes = EnumSet.noneOf(Attribute.class);
    for (SqlParser.WindowAttributeContext attribute : context.windowAttribute()) {
      switch (attribute.getStop().getType()) {
        case SqlLexer.CURRENT_TIME -> attributes.add(Attribute.EXCLUDE_CURRENT_TIME);
        case SqlLexer.CURRENT_ROW -> attributes.add(Attribute.EXCLUDE_CURRENT_ROW);
        case SqlLexer.INSTANCE_NOT_IN_WINDOW -> attributes.add(Attribute.INSTANCE_NOT_IN_WINDOW);
        default -> maxSize = expressions.optional(attribute.operand());
      }
    }
    return new Window.Definition(
        unions,
        partitionBy,
        orderBy,
        byTime,
        frame != null && frame.ROWS() != null,
        bounds.isEmpty() ? new Window.Bound(null, false, position) : bounds.get(0),
        bounds.size() < 2 ? currentRow(position) : bounds.get(1),
        maxSize,
        Set.copyOf(attributes),
        position);
  }

  private Window.Bound bound(SqlParser.BoundContext context) {
    if (context.FOLLOWING() != null) {
      throw Tokens.error(
          context.FOLLOWING().getSymbol(),
          "a frame cannot hold FOLLOWING rows, since a request cannot see the future");
    }
    return context.CURRENT() != null
        ? currentRow(position(context))
        : new Window.Bound(
            expressions.optional(context.operand()), context.OPEN() != null, position(context));
  }

  private static Window.Bound currentRow(Position position) {
    return new Window.Bound(new Expression.Literal(0, ScalarType.INT, position), false, position);
  }
}
