package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Constant;
import io.windrow.compiler.bound.Exprs;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Position;
import io.windrow.core.function.Coercions;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds the forms that are not calls: AND, OR, IS, BETWEEN, IN and CASE. Constants are folded. */
final class Conditions {
  private static final Constant UNKNOWN = new Constant(null, ScalarType.BOOL);

  private final Calls calls;
  private final Position position;

  Conditions(Calls calls, Position position) {
    this.calls = calls;
    this.position = position;
  }

  static Expr logical(boolean isAnd, List<Expr> terms) {
    Constant neutral = truth(isAnd);
    if (terms.contains(truth(!isAnd))) {
      return truth(!isAnd);
    }
    List<Expr> open = terms.stream().filter(term -> !term.equals(neutral)).distinct().toList();
    return open.isEmpty()
        ? neutral
        : open.size() == 1 ? open.get(0) : new Expr.Logical(isAnd, open);
  }

  private static Constant truth(boolean value) {
    return new Constant(value, ScalarType.BOOL);
  }

  Expr is(Expr value, @Nullable Boolean truth) {
    if (truth == null) {
      return value instanceof Constant constant
          ? truth(constant.value() == null)
          : new Expr.IsNull(value);
    }
    Expr test = calls.condition(value, position);
    return choice(
        List.of(truth ? test : calls.scalar("not", List.of(test), position)),
        List.of(truth(true), truth(false)));
  }

  Expr between(Expr value, Expr low, Expr high) {
    checkCopies(value, 2);
    return logical(
        true,
        List.of(
            calls.scalar(">=", List.of(value, low), position),
            calls.scalar("<=", List.of(value, high), position)));
  }

  Expr in(Expr value, List<Expr> candidates) {
    Set<Object> members = new LinkedHashSet<>();
    List<Expr> others = new ArrayList<>();
    for (Expr candidate : candidates) {
      Object member = value instanceof Constant ? null : member(value.type(), candidate);
      if (member != null) {
        members.add(member);
      } else {
        others.add(candidate);
      }
    }
    List<Expr> terms = new ArrayList<>();
    if (!members.isEmpty()) {
      terms.add(new Expr.InSet(value, Collections.unmodifiableSet(members)));
    }
    terms.addAll(equalities(value, others));
    return logical(false, terms);
  }

  /** The candidate as a value of the type, when {@code equals} on that value is SQL's equality. */
  private @Nullable Object member(Type type, Expr candidate) {
    boolean exact = type instanceof ScalarType && !ScalarType.isFloating(type);
    return exact
            && candidate instanceof Constant
            && Coercions.comparison(type, candidate.type()).equals(Optional.of(type))
        ? ((Constant) calls.cast(candidate, type, position)).value()
        : null;
  }

  List<Expr> equalities(Expr value, List<Expr> candidates) {
    checkCopies(value, candidates.size() + 1);
    return candidates.stream()
        .map(
            candidate ->
                candidate.type() == ScalarType.NULL
                    ? UNKNOWN
                    : calls.scalar("=", List.of(value, candidate), position))
        .toList();
  }

  /** CASE. There is one more result than tests: that of ELSE. */
  Expr choice(List<Expr> tests, List<Expr> results) {
    Type type = Calls.commonType(results, "the results of CASE", position);
    List<Expr> parts = new ArrayList<>();
    int otherwise = 0;
    for (; otherwise < tests.size(); otherwise++) {
      Expr test = calls.condition(tests.get(otherwise), position);
      if (test.equals(Expr.Constant.TRUE)) {
        break;
      }
      if (!(test instanceof Constant)) {
        parts.add(test);
        parts.add(calls.cast(results.get(otherwise), type, position));
      }
    }
    parts.add(calls.cast(results.get(otherwise), type, position));
    return parts.size() == 1 ? parts.get(0) : new Expr.Case(List.copyOf(parts), type);
  }

  /** These forms repeat their subject, so nesting them would double the tree at each level. */
  private void checkCopies(Expr value, int copies) {
    if (!value.children().isEmpty()
        && Exprs.isLargerThan(value, Limits.EXPRESSION_PARTS / copies)) {
      throw Limits.exceeded("the number of parts of this expression", Limits.EXPRESSION_PARTS)
          .at(position);
    }
  }
}
