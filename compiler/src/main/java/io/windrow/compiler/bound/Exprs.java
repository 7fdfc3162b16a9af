package io.windrow.compiler.bound;

import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Walks and rewrites expressions. */
public final class Exprs {
  private Exprs() {}

  /** Replaces, from the top down, each part for which {@code replacement} gives something. */
  public static Expr rewrite(Expr expr, Function<Expr, @Nullable Expr> replacement) {
    Expr replaced = replacement.apply(expr);
    if (replaced != null) {
      return replaced;
    }
    return expr.children().isEmpty() ? expr : expr.with(rewrite(expr.children(), replacement));
  }

  public static List<Expr> rewrite(
      List<? extends Expr> exprs, Function<Expr, @Nullable Expr> replacement) {
    List<Expr> rewritten = new ArrayList<>(exprs.size());
    for (Expr expr : exprs) {
      rewritten.add(rewrite(expr, replacement));
    }
    return Collections.unmodifiableList(rewritten);
  }

  public static Expr substitute(Expr expr, Map<Symbol, ? extends Expr> values) {
    return rewrite(expr, part -> part instanceof Symbol symbol ? values.get(symbol) : null);
  }

  public static List<Expr> substitute(
      List<? extends Expr> exprs, Map<Symbol, ? extends Expr> values) {
    return exprs.stream().map(expr -> substitute(expr, values)).toList();
  }

  /**
   * Visits parts from the top down, and the children of those for which {@code visitor} is true.
   */
  public static void visit(Collection<? extends Expr> exprs, Predicate<Expr> visitor) {
    for (Expr expr : exprs) {
      if (visitor.test(expr)) {
        visit(expr.children(), visitor);
      }
    }
  }

  /** The outermost parts of one kind, each once, in the order in which they appear. */
  public static <T extends Expr> Set<T> find(Class<T> kind, Collection<? extends Expr> exprs) {
    Set<T> found = new LinkedHashSet<>();
    visit(
        exprs,
        part -> {
          if (kind.isInstance(part)) {
            found.add(kind.cast(part));
          }
          return !kind.isInstance(part);
        });
    return found;
  }

  public static Set<Symbol> symbols(Collection<? extends Expr> exprs) {
    return find(Symbol.class, exprs);
  }

  public static Set<Symbol> symbols(Expr expr) {
    return symbols(List.of(expr));
  }

  /** The symbols that an aggregate's arguments read from each row of its frame. */
  public static Set<Symbol> frameSymbols(Collection<? extends Expr> exprs) {
    Set<Symbol> found = new LinkedHashSet<>();
    visit(
        exprs,
        part -> {
          if (part instanceof Symbol symbol) {
            found.add(symbol);
          }
          return !(part instanceof Expr.OfCurrentRow);
        });
    return found;
  }

  /** Whether the expression has more than {@code limit} parts. It looks at no more than that. */
  public static boolean isLargerThan(Expr expr, int limit) {
    int[] left = {limit};
    visit(List.of(expr), part -> --left[0] >= 0);
    return left[0] < 0;
  }

  /** The conditions that must all hold for this one to hold. */
  public static List<Expr> conjuncts(Expr condition) {
    if (condition instanceof Expr.Logical logical && logical.isAnd()) {
      return logical.children().stream().flatMap(term -> conjuncts(term).stream()).toList();
    }
    return condition.equals(Expr.Constant.TRUE) ? List.of() : List.of(condition);
  }

  public static Expr and(List<Expr> conditions) {
    return switch (conditions.size()) {
      case 0 -> Expr.Constant.TRUE;
      case 1 -> conditions.get(0);
      default -> new Expr.Logical(true, List.copyOf(conditions));
    };
  }

  public static Expr isNotNull(Expr value) {
    return new Expr.Case(
        List.of(
            new Expr.IsNull(value), new Expr.Constant(false, ScalarType.BOOL), Expr.Constant.TRUE),
        ScalarType.BOOL);
  }

  /** Whether any of the expressions calls the function. */
  public static boolean calls(Collection<? extends Expr> exprs, String function) {
    boolean[] found = {false};
    visit(
        exprs,
        part -> {
          found[0] |= part instanceof Expr.Call call && call.function().name().equals(function);
          return !found[0];
        });
    return found[0];
  }

  /** The value when the condition holds, and otherwise NULL. */
  public static Expr onlyIf(Expr condition, Expr value) {
    return new Expr.Case(
        List.of(condition, value, new Expr.Constant(null, value.type())), value.type());
  }

  /** Takes off casts that keep both the value and its encoding as a key or a time. */
  public static Expr withoutWidening(Expr expr) {
    if (expr instanceof Expr.Call call && call.function().name().equals("cast")) {
      Expr value = call.children().get(0);
      boolean widens =
          value.type().width() <= call.type().width() && encodeAlike(value.type(), call.type());
      return widens ? withoutWidening(value) : expr;
    }
    return expr;
  }

  /** Whether equal values of the two types make equal keys. */
  public static boolean encodeAlike(Type a, Type b) {
    return a.equals(b)
        || (isWholeNumber(a) && isWholeNumber(b))
        || (ScalarType.isFloating(a) && ScalarType.isFloating(b));
  }

  /** Whether values of the type can be the times of a timeline. */
  public static boolean isWholeNumber(Type type) {
    return ScalarType.isInteger(type) || type == ScalarType.TIMESTAMP;
  }
}
