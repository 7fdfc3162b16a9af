package io.windrow.compiler.serving;

import com.google.common.collect.Streams;
import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.execution.frame.Frame;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Treats the request row as the current row of a subquery over its own table, so that it need not
 * be merged among the stored rows, and buckets can serve. It holds when the subquery has the
 * request's own key and time, and each frame either ends before that time or holds every row up to
 * it.
 */
final class RequestRowEndsTheFrame {
  private RequestRowEndsTheFrame() {}

  /** Takes a window in the form that {@link ShareWindows#merged} gives. */
  static Optional<Relation.Windowed> apply(
      Relation.Windowed window, Relation.Scan request, ShareWindows symbols) {
    if (window.kind() != Relation.Windowed.Kind.SUBQUERY) {
      return Optional.empty();
    }
    Relation.Branch union = window.unions().get(0);
    Relation.Filter rows = (Relation.Filter) union.relation();
    Relation.Scan scan = (Relation.Scan) rows.input();
    Map<Expr.Symbol, Expr> columns = new HashMap<>();
    Streams.forEachPair(scan.columns().stream(), request.columns().stream(), columns::put);
    Relation.Project own = (Relation.Project) window.input();
    Map<Expr.Symbol, Expr> asRequest = new LinkedHashMap<>();
    union
        .values()
        .forEach((symbol, value) -> asRequest.put(symbol, Exprs.substitute(value, columns)));
    boolean holds =
        scan.table().id() == request.table().id()
            && Stream.concat(window.partition().stream(), Stream.of(window.order()))
                .allMatch(
                    part ->
                        Exprs.substitute(part, own.assignments())
                            .equals(Exprs.substitute(part, asRequest)))
            && window.frames().keySet().stream()
                .allMatch(frame -> !reachesRequest(frame) || frame.holdsAll());
    if (!holds) {
      return Optional.empty();
    }

    Expr.Symbol belongs = symbols.newSymbol("belongs", rows.condition());
    asRequest.put(belongs, Exprs.substitute(rows.condition(), columns));
    Map<Expr.Symbol, Expr> asStored = new LinkedHashMap<>(union.values());
    asStored.put(belongs, Expr.Constant.TRUE);
    Map<Frame, List<AggregateCall>> frames = new LinkedHashMap<>();
    window
        .frames()
        .forEach(
            (frame, calls) ->
                frames.put(
                    reachesRequest(frame)
                        ? new Frame(0, frame.maxAge(), 0, Frame.UNBOUNDED, true)
                        : frame,
                    reachesRequest(frame)
                        ? calls.stream().map(call -> call.filtered(belongs)).toList()
                        : calls));
    return Optional.of(
        new Relation.Windowed(
            new Relation.Project(own.input(), asRequest),
            List.of(new Relation.Branch(rows, asStored)),
            window.partition(),
            window.order(),
            List.of(),
            window.kind(),
            frames,
            null,
            window.position()));
  }

  private static boolean reachesRequest(Frame frame) {
    return frame.minAge() == 0 && frame.depth() > 0;
  }
}
