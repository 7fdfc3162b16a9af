package io.windrow.compiler.bind;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.error.Position;
import io.windrow.core.function.Functions;
import io.windrow.core.type.ScalarType;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What {@code now()} is in one statement. */
public final class Now {
  private final @Nullable Long millis;
  private @Nullable Position firstRead;

  private Now(@Nullable Long millis) {
    this.millis = millis;
  }

  public static Now at(long epochMillis) {
    return new Now(epochMillis);
  }

  /** For a deployment, which reads the clock at each request. */
  public static Now live() {
    return new Now(null);
  }

  /** For a statement that has one time. */
  public long millis() {
    return requireNonNull(millis);
  }

  public Optional<Position> firstRead() {
    return Optional.ofNullable(firstRead);
  }

  Expr read(Position position) {
    firstRead = firstRead().orElse(position);
    return millis != null
        ? new Expr.Constant(millis, ScalarType.TIMESTAMP)
        : new Expr.Call(Functions.builtIn().resolve("now", List.of(), ZoneOffset.UTC), List.of());
  }
}
