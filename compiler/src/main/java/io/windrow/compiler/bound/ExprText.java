package io.windrow.compiler.bound;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.parse.SqlText;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Prints an expression as SQL that binds to an equal expression. An index stores its key and time
 * in this form, and EXPLAIN shows it.
 */
public final class ExprText {
  private ExprText() {}

  public static String of(List<? extends Expr> exprs) {
    return exprs.stream().map(ExprText::of).collect(joining(", "));
  }

  public static String of(Expr expr) {
    if (expr instanceof Expr.Symbol symbol) {
      return SqlText.name(symbol.name());
    }
    if (expr instanceof Expr.Constant constant) {
      return SqlText.value(constant.value(), constant.type());
    }
    if (expr instanceof Expr.Call call) {
      return call(call);
    }
    if (expr instanceof Expr.Logical logical) {
      return logical.children().stream()
          .map(ExprText::operand)
          .collect(joining(logical.isAnd() ? " AND " : " OR "));
    }
    if (expr instanceof Expr.Case) {
      List<Expr> parts = expr.children();
      StringBuilder text = new StringBuilder("CASE");
      for (int i = 0; i + 1 < parts.size(); i += 2) {
        text.append(" WHEN ")
            .append(of(parts.get(i)))
            .append(" THEN ")
            .append(of(parts.get(i + 1)));
      }
      return text.append(" ELSE ")
          .append(of(parts.get(parts.size() - 1)))
          .append(" END")
          .toString();
    }
    if (expr instanceof Expr.IsNull test) {
      return operand(test.value()) + " IS NULL";
    }
    if (expr instanceof Expr.InSet in) {
      return operand(in.value())
          + in.members().stream()
              .map(member -> SqlText.value(member, in.value().type()))
              .collect(joining(", ", " IN (", ")"));
    }
    return expr instanceof Expr.OfCurrentRow current
        ? "at(" + of(current.value()) + ", 0)"
        : expr.toString();
  }

  private static String call(Expr.Call call) {
    String name = call.function().name();
    List<Expr> arguments = call.children();
    if (isOperator(name)) {
      String symbol = name.toUpperCase(Locale.ROOT);
      return arguments.size() == 1
          ? symbol + " " + operand(arguments.get(0))
          : operand(arguments.get(0)) + " " + symbol + " " + operand(arguments.get(1));
    }
    return switch (name) {
      case "cast" -> "CAST(" + of(arguments.get(0)) + " AS " + call.type() + ")";
      case "[]" -> operand(arguments.get(0)) + "[" + of(arguments.get(1)) + "]";
      case "array" -> "[" + of(arguments) + "]";
      default -> SqlText.name(name) + "(" + of(arguments) + ")";
    };
  }

  private static boolean isOperator(String name) {
    return Set.of("not", "xor", "div").contains(name)
        || (!Character.isLetter(name.charAt(0)) && !name.equals("[]"));
  }

  private static String operand(Expr expr) {
    boolean compound =
        expr instanceof Expr.Logical
            || expr instanceof Expr.IsNull
            || expr instanceof Expr.InSet
            || (expr instanceof Expr.Call call && isOperator(call.function().name()));
    return compound ? "(" + of(expr) + ")" : of(expr);
  }
}
