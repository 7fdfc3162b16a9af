package io.windrow.compiler.parse;

import static io.windrow.compiler.parse.Tokens.position;

import io.windrow.compiler.grammar.SqlBaseVisitor;
import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Expression.Call;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Builds the expressions of one statement. */
final class ExpressionBuilder extends SqlBaseVisitor<Expression> {
  private final QueryBuilder queries;
  private int parameterCount;
  private int depth;

  ExpressionBuilder(QueryBuilder queries) {
    this.queries = queries;
  }

  int parameterCount() {
    return parameterCount;
  }

  Expression build(ParserRuleContext context) {
    boolean wrapper =
        context instanceof SqlParser.PrimaryOperandContext
            || (context instanceof SqlParser.TestContext test && test.predicate() == null);
    if (wrapper) {
      return build(context.getChild(ParserRuleContext.class, 0));
    }
    if (depth++ > Limits.NESTING_DEPTH) {
      throw Tokens.tooDeep(context.getStart());
    }
    Expression expression = context.accept(this);
    depth--;
    return expression;
  }

  List<Expression> build(List<? extends ParserRuleContext> contexts) {
    return contexts.stream().map(this::build).toList();
  }

  @Nullable Expression optional(@Nullable ParserRuleContext context) {
    return context == null ? null : build(context);
  }

  List<Expression> list(SqlParser.@Nullable ExpressionsContext context) {
    return context == null ? List.of() : build(context.expression());
  }

  @Override
  public Expression visitNot(SqlParser.NotContext context) {
    return new Call("not", List.of(build(context.expression())), position(context));
  }

  /** A chain of ANDs or ORs becomes one node, so its length does not count as depth. */
  @Override
  public Expression visitLogical(SqlParser.LogicalContext context) {
    int operator = context.op.getType();
    if (operator == SqlLexer.XOR) {
      return new Call("xor", build(context.expression()), position(context.op));
    }
    Deque<SqlParser.ExpressionContext> chain = new ArrayDeque<>();
    SqlParser.ExpressionContext rest = context;
    while (rest instanceof SqlParser.LogicalContext link && link.op.getType() == operator) {
      chain.addFirst(link.expression(1));
      rest = link.expression(0);
    }
    chain.addFirst(rest);
    List<Expression> terms = build(List.copyOf(chain));
    return operator == SqlLexer.AND
        ? new Expression.And(terms, position(context))
        : new Expression.Or(terms, position(context));
  }

  @Override
  public Expression visitTest(SqlParser.TestContext context) {
    SqlParser.PredicateContext predicate = context.predicate();
    Expression test = predicate(build(context.operand()), predicate);
    boolean negated = predicate.getToken(SqlLexer.NOT, 0) != null;
    return negated ? new Call("not", List.of(test), test.position()) : test;
  }

  private Expression predicate(Expression value, SqlParser.PredicateContext context) {
    Position position = position(context);
    if (context instanceof SqlParser.ComparisonContext comparison) {
      return new Call(
          operator(comparison.op), List.of(value, build(comparison.operand())), position);
    }
    if (context instanceof SqlParser.BetweenContext between) {
      return new Expression.Between(
          value, build(between.operand(0)), build(between.operand(1)), position);
    }
    if (context instanceof SqlParser.InContext in) {
      return in.subquery() != null
          ? new Expression.InQuery(value, queries.subquery(in.subquery()), position)
          : new Expression.In(value, list(in.expressions()), position);
    }
    if (context instanceof SqlParser.DistinctFromContext distinct) {
      return new Call("is_distinct_from", List.of(value, build(distinct.operand())), position);
    }
    if (context instanceof SqlParser.LikeContext like) {
      if (like.op.getType() == SqlLexer.RLIKE && like.ESCAPE() != null) {
        throw Tokens.error(
            like.ESCAPE().getSymbol(), "RLIKE takes no ESCAPE; write a backslash in the pattern");
      }
      return new Call(
          operator(like.op),
          Stream.concat(Stream.of(value), build(like.operand()).stream()).toList(),
          position);
    }
    SqlParser.IsContext is = (SqlParser.IsContext) context;
    return new Expression.Is(value, is.NULL() != null ? null : is.TRUE() != null, position);
  }

  private static String operator(Token token) {
    String text = token.getText().toLowerCase(Locale.ROOT);
    return switch (text) {
      case "==" -> "=";
      case "<>" -> "!=";
      case "mod" -> "%";
      case "like" -> "like_match";
      case "ilike" -> "ilike_match";
      case "rlike" -> "regexp_like";
      default -> text;
    };
  }

  @Override
  public Expression visitSubscript(SqlParser.SubscriptContext context) {
    return new Call(
        "[]", List.of(build(context.operand()), build(context.expression())), position(context));
  }

  @Override
  public Expression visitUnary(SqlParser.UnaryContext context) {
    Token first = context.operand().getStart();
    if (context.op.getText().equals("-")
        && first.equals(context.getStop())
        && Literals.isNumber(first)) {
      return Literals.of(first, true, position(context));
    }
    return new Call(context.op.getText(), List.of(build(context.operand())), position(context));
  }

  @Override
  public Expression visitBinary(SqlParser.BinaryContext context) {
    String name = context.op.getText().equals(">") ? ">>" : operator(context.op);
    return new Call(name, build(context.operand()), position(context.op));
  }

  @Override
  public Expression visitLiteral(SqlParser.LiteralContext context) {
    return Literals.of(context.getStart(), false, position(context));
  }

  @Override
  public Expression visitParameter(SqlParser.ParameterContext context) {
    return new Expression.Parameter(parameterCount++, position(context));
  }

  @Override
  public Expression visitCase(SqlParser.CaseContext context) {
    return new Expression.Case(
        optional(context.subject),
        context.when().stream()
            .map(when -> new Expression.When(build(when.expression(0)), build(when.expression(1))))
            .toList(),
        optional(context.otherwise),
        position(context));
  }

  @Override
  public Expression visitCast(SqlParser.CastContext context) {
    return new Expression.Cast(
        build(context.expression()), type(context.type()), position(context));
  }

  @Override
  public Expression visitArray(SqlParser.ArrayContext context) {
    Type element = context.type() == null ? null : type(context.type());
    return new Expression.ArrayLiteral(element, list(context.expressions()), position(context));
  }

  @Override
  public Expression visitCall(SqlParser.CallContext context) {
    String name = Tokens.name(context.name()).text().toLowerCase(Locale.ROOT);
    List<Expression> arguments = build(context.argument());
    if (context.IGNORE() != null) {
      if (!Set.of("first_value", "last_value").contains(name)) {
        throw Tokens.error(
            context.IGNORE().getSymbol(),
            "IGNORE NULLS belongs to first_value and last_value; for other rows, write nth_value_where(x, -2, x IS NOT NULL)");
      }
      arguments =
          Stream.concat(
                  arguments.stream(),
                  Stream.of(new Expression.Literal(true, ScalarType.BOOL, position(context))))
              .toList();
    }
    Expression filter = optional(context.filter);
    Window over = context.window() == null ? null : queries.window(context.window());
    return new Call(name, arguments, context.DISTINCT() != null, filter, over, position(context));
  }

  @Override
  public Expression visitPostfixCast(SqlParser.PostfixCastContext context) {
    return new Expression.Cast(build(context.operand()), type(context.type()), position(context));
  }

  @Override
  public Expression visitTypedLiteral(SqlParser.TypedLiteralContext context) {
    Name type = Tokens.name(context.name());
    return new Expression.Cast(
        Literals.of(context.getStop(), false, position(context.getStop())),
        scalar(type.text())
            .orElseThrow(
                () ->
                    Tokens.error(
                        context.getStop(),
                        "unexpected text after \""
                            + type
                            + "\", which is no type; an alias is a name, plain or in backticks")),
        type.position());
  }

  @Override
  public Expression visitInterval(SqlParser.IntervalContext context) {
    Position position = position(context);
    String unit = context.TIME_UNIT() == null ? "" : " " + context.TIME_UNIT().getText();
    if (context.expression() != null) {
      return new Call(
          "*", List.of(Intervals.of("1" + unit, position), build(context.expression())), position);
    }
    return Intervals.of(
        (context.STRING() != null
                ? Literals.string(context.STRING().getSymbol())
                : context.getChild(1).getText().replace("_", ""))
            + unit,
        position);
  }

  @Override
  public Expression visitInner(SqlParser.InnerContext context) {
    Query query = queries.subquery(context.subquery());
    return context.EXISTS() != null
        ? new Expression.Exists(query, position(context))
        : new Expression.Subquery(query, position(context));
  }

  @Override
  public Expression visitExtract(SqlParser.ExtractContext context) {
    if (!Tokens.name(context.name(0)).text().equalsIgnoreCase("extract")) {
      throw Tokens.error(
          context.FROM().getSymbol(),
          "only extract takes FROM; part the arguments of other functions by commas");
    }
    String part =
        context.STRING() != null
            ? Literals.string(context.STRING().getSymbol())
            : Tokens.name(context.name(1)).text();
    return new Call(
        "date_part",
        List.of(
            new Expression.Literal(part, ScalarType.STRING, position(context)),
            build(context.expression())),
        position(context));
  }

  @Override
  public Expression visitArgument(SqlParser.ArgumentContext context) {
    if (context.expression() == null) {
      return new Expression.Star(position(context));
    }
    depth--; // an argument is no level of its own
    Expression argument = build(context.expression());
    depth++;
    return argument;
  }

  @Override
  public Expression visitColumn(SqlParser.ColumnContext context) {
    return new Expression.ColumnName(Tokens.names(context.name()), position(context));
  }

  @Override
  public Expression visitParenthesized(SqlParser.ParenthesizedContext context) {
    List<Expression> values = list(context.expressions());
    return values.size() == 1 ? values.get(0) : new Expression.Row(values, position(context));
  }

  /**
   * Other engines' names count only where a type stands, since {@code text(x)} may be a user's
   * function.
   */
  private static Optional<ScalarType> scalar(String name) {
    return ScalarType.named(
        switch (name.toLowerCase(Locale.ROOT)) {
          case "int2" -> "smallint";
          case "int4" -> "int";
          case "int8", "long" -> "bigint";
          case "real", "float4" -> "float";
          case "float8" -> "double";
          case "text" -> "string";
          case "datetime", "timestamptz" -> "timestamp";
          default -> name;
        });
  }

  static Type type(SqlParser.TypeContext context) {
    Type type = withoutBrackets(context);
    for (int i = 0; i < context.brackets().size(); i++) {
      type = new ArrayType(type);
    }
    return type;
  }

  private static Type withoutBrackets(SqlParser.TypeContext context) {
    String name = Tokens.name(context).text();
    List<Type> parameters = context.type().stream().map(ExpressionBuilder::type).toList();
    if (context.ARRAY() != null && parameters.size() == 1) {
      return new ArrayType(parameters.get(0));
    }
    if (name.equalsIgnoreCase("map") && parameters.size() == 2) {
      return new MapType(parameters.get(0), parameters.get(1));
    }
    return scalar(name)
        .filter(scalar -> parameters.isEmpty())
        .orElseThrow(
            () ->
                Tokens.error(
                    context.getStart(),
                    "unknown type \""
                        + Tokens.text(context)
                        + "\"; the types are bool, smallint, int, bigint, float, double, string, date, timestamp, array<T> and map<K, V>"));
  }
}
