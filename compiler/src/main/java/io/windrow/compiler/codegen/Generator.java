package io.windrow.compiler.codegen;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Projection;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.TimeValue;
import io.windrow.execution.plan.ClassCounts;
import java.util.List;
import java.util.function.Consumer;

/** Makes the classes of one plan from expressions over fields, or finds them in the cache. */
public final class Generator {
  /** The key of a class in the cache: everything that its bytecode depends on. */
  private record Source(Class<?> contract, List<?> parts) {}

  private final ClassCache cache;
  private int generated;
  private int reused;
  private int largestMethodBytes;

  public Generator(ClassCache cache) {
    this.cache = cache;
  }

  public ClassCounts counts() {
    return new ClassCounts(generated, reused, largestMethodBytes);
  }

  public Projection projection(List<Expr> values) {
    return instance(
        Projection.class,
        values,
        type -> type.statements(values.stream().map(Statements::write).toList()));
  }

  public RowProjection row(List<Expr> values) {
    return new RowProjection(
        projection(values), new RowLayout(values.stream().map(Expr::type).toList()));
  }

  public Condition condition(Expr condition) {
    return condition.equals(Expr.Constant.TRUE)
        ? Condition.ALWAYS
        : instance(Condition.class, List.of(condition), type -> type.returning(condition, false));
  }

  public TimeValue time(Expr time) {
    return instance(
        TimeValue.class, List.of(time), type -> type.returning(time, RowCursor.NULL_TIME));
  }

  public Feeder feeder(List<Feed> feeds) {
    return instance(
        Feeder.class,
        feeds,
        type -> type.statements(feeds.stream().map(Statements::feed).toList()));
  }

  private <T> T instance(Class<T> contract, List<?> parts, Consumer<GeneratedClass> body) {
    Source source = new Source(contract, parts);
    Object instance = cache.find(source);
    if (instance != null) {
      reused++;
      return contract.cast(instance);
    }
    GeneratedClass type = new GeneratedClass(contract);
    body.accept(type);
    generated++;
    Object made = type.instantiate();
    largestMethodBytes = Math.max(largestMethodBytes, type.largestMethodBytes());
    return contract.cast(cache.add(source, made));
  }
}
