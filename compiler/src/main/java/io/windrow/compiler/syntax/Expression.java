package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as it is written. */
public sealed interface Expression {
  Position position();

  /** Text in double quotes is marked, since its author may have meant a name. */
  record Literal(@Nullable Object value, ScalarType type, boolean doubleQuoted, Position position)
      implements Expression {
    public Literal(@Nullable Object value, ScalarType type, Position position) {
      this(value, type, false, position);
    }
  }

  /** A length of time such as {@code 3s}. Months have no fixed length, so they are kept apart. */
  record Interval(long millis, int months, Position position) implements Expression {
    public Interval(long millis, Position position) {
      this(millis, 0, position);
    }
  }

  /** The {@code ?} with this number, counted from 0 in its statement. */
  record Parameter(int index, Position position) implements Expression {}

  /** {@code column}, {@code table.column} or {@code database.table.column}. */
  record ColumnName(List<String> parts, Position position) implements Expression {}

  /** The argument of {@code count(*)}. */
  record Star(Position position) implements Expression {}

  /** A function or an operator. The name is in lower case; an operator's is its symbol. */
  record Call(
      String name,
      List<Expression> arguments,
      boolean distinct,
      @Nullable Expression filter,
      @Nullable Window over,
      Position position)
      implements Expression {
    public Call(String name, List<Expression> arguments, Position position) {
      this(name, arguments, false, null, null, position);
    }
  }

  record And(List<Expression> terms, Position position) implements Expression {}

  record Or(List<Expression> terms, Position position) implements Expression {}

  /** {@code IS NULL}, or {@code IS TRUE} and {@code IS FALSE} when {@code truth} is given. */
  record Is(Expression value, @Nullable Boolean truth, Position position) implements Expression {}

  record Between(Expression value, Expression low, Expression high, Position position)
      implements Expression {}

  record In(Expression value, List<Expression> candidates, Position position)
      implements Expression {}

  /** A query that stands for the value of its one row. */
  record Subquery(Query query, Position position) implements Expression {}

  record Exists(Query query, Position position) implements Expression {}

  record InQuery(Expression value, Query query, Position position) implements Expression {}

  /** With a subject, each {@link When#test} is a value to compare it with. */
  record Case(
      @Nullable Expression subject,
      List<When> branches,
      @Nullable Expression otherwise,
      Position position)
      implements Expression {}

  record When(Expression test, Expression result) {}

  record Cast(Expression value, Type type, Position position) implements Expression {}

  record ArrayLiteral(@Nullable Type elementType, List<Expression> elements, Position position)
      implements Expression {}

  /** Values in parentheses: a row to insert or to ask for, or the value of an option. */
  record Row(List<Expression> values, Position position) implements Expression {}
}
