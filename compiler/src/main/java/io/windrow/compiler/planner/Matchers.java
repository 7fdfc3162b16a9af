package io.windrow.compiler.planner;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.order.Ranking;
import java.util.stream.Stream;

/** Generates what finds a join's matches among the candidates of one key. */
final class Matchers {
  private Matchers() {}

  /**
   * @param fields where the symbols of the join's candidates lie
   * @param filter what else a candidate has to meet, resolved
   * @param inArrivalOrder whether candidates without a time of the join's come in the order of
   *     arrival
   */
  static Matcher of(
      JoinShape shape, Generator generator, Fields fields, Expr filter, boolean inArrivalOrder) {
    fields.row(Matcher.PROBE, shape.probe());
    Ranking ranking = shape.isRanked() ? fields.ranking(shape.join().orderBy(), generator) : null;
    Matcher.Choice choice;
    if (!shape.join().last()) {
      choice = Matcher.Choice.ALL;
    } else if (ranking != null) {
      choice =
          shape.isOrderedByTime() ? Matcher.Choice.NEWEST_BY_RANK : Matcher.Choice.HIGHEST_RANK;
    } else {
      choice =
          shape.isOrderedByTime() || inArrivalOrder
              ? Matcher.Choice.NEWEST
              : Matcher.Choice.LAST_ARRIVAL;
    }
    Expr condition =
        Exprs.and(
            Stream.concat(Exprs.conjuncts(filter).stream(), fields.resolve(shape.rest()).stream())
                .toList());
    Expr notBefore = shape.bound(false);
    Expr notAfter = shape.bound(true);
    return new Matcher(
        choice,
        generator.condition(condition),
        notBefore == null ? null : generator.time(fields.resolve(notBefore)),
        notAfter == null ? null : generator.time(fields.resolve(notAfter)),
        ranking);
  }
}
