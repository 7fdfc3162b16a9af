package io.windrow.compiler.parse;

import static io.windrow.compiler.parse.Tokens.position;

import io.windrow.compiler.grammar.SqlBaseVisitor;
import io.windrow.compiler.grammar.SqlLexer;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Expression.Call;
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
      return new Expression.In(value, list(in.expressions()), position);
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
    Window over = context.window() == null ? null : queries.window(context.window());
    return new Call(name, arguments, context.DISTINCT() != null, over, position(context));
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

  static Type type(SqlParser.TypeContext context) {
    String name = Tokens.name(context).text();
    List<Type> parameters = context.type().stream().map(ExpressionBuilder::type).toList();
    if (context.ARRAY() != null && parameters.size() == 1) {
      return new ArrayType(parameters.get(0));
    }
    if (name.equalsIgnoreCase("map") && parameters.size() == 2) {
      return new MapType(parameters.get(0), parameters.get(1));
    }
    return ScalarType.named(name)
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
