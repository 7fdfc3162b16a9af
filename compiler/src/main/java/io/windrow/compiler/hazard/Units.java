package io.windrow.compiler.hazard;

import com.google.common.math.LongMath;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Linear;
import io.windrow.core.function.Argument;
import io.windrow.core.function.Functions;
import io.windrow.core.type.ScalarType;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads a comparison of days or of seconds as one of milliseconds. */
final class Units {
  private static final long SECOND = 1_000;

  /**
   * @param step the least by which the two sides can differ
   * @param rounded the terms that were compared only to the whole step
   */
  record Difference(Linear sum, long step, Set<Expr> rounded) {}

  private Units() {}

  static Difference inMillis(Linear difference) {
    boolean inDays =
        difference.terms().size() == 1
            && difference.terms().keySet().stream()
                .allMatch(term -> isCall(term, "datediff") && term.children().size() == 2);
    boolean inSeconds =
        difference.terms().keySet().stream().anyMatch(term -> timeOfSeconds(term).isPresent());
    if (!inDays && !inSeconds) {
      return new Difference(difference, 1, Set.of());
    }
    long step = inDays ? Span.DAY : SECOND;
    Linear sum = new Linear(Map.of(), LongMath.saturatedMultiply(difference.constant(), step));
    Set<Expr> rounded = new HashSet<>();
    for (Map.Entry<Expr, Long> entry : difference.terms().entrySet()) {
      Expr term = entry.getKey();
      Linear millis;
      if (inDays) {
        millis = Linear.of(term.children().get(0)).plus(Linear.of(term.children().get(1)), -1);
      } else {
        Optional<Linear> time = timeOfSeconds(term).map(Linear::of);
        time.ifPresent(found -> rounded.addAll(found.terms().keySet()));
        millis = time.orElseGet(() -> Linear.of(timesThousand(term)));
      }
      sum = sum.plus(millis, entry.getValue());
    }
    return new Difference(sum, step, rounded);
  }

  /** The timestamp that a term is the seconds of. */
  private static Optional<Expr> timeOfSeconds(Expr term) {
    if (isCall(term, "unix_timestamp")) {
      return Optional.of(term.children().get(0));
    }
    if ((isCall(term, "/") || isCall(term, "div"))
        && term.children().get(1) instanceof Expr.Constant divisor
        && divisor.value() instanceof Number number
        && number.doubleValue() == SECOND) {
      return Optional.of(uncast(term.children().get(0)))
          .filter(time -> time.type() == ScalarType.TIMESTAMP);
    }
    return Optional.empty();
  }

  private static Expr timesThousand(Expr seconds) {
    Expr whole = uncast(seconds);
    return !ScalarType.isInteger(whole.type())
        ? seconds
        : new Expr.Call(
            Functions.builtIn()
                .resolve(
                    "*",
                    List.of(Argument.of(ScalarType.BIGINT), Argument.of(ScalarType.BIGINT)),
                    ZoneOffset.UTC),
            List.of(whole, new Expr.Constant(SECOND, ScalarType.BIGINT)));
  }

  /** A division makes doubles of whole numbers, which keeps every time exactly. */
  private static Expr uncast(Expr value) {
    return Exprs.withoutWidening(
        isCall(value, "cast") && value.type() == ScalarType.DOUBLE
            ? value.children().get(0)
            : value);
  }

  private static boolean isCall(Expr expr, String name) {
    return expr instanceof Expr.Call call && call.function().name().equals(name);
  }
}
