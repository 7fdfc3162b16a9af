package io.windrow.http;

import com.typesafe.config.Config;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.memory.Reservation;
import io.windrow.offline.spill.Scratch;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Bounds the calls in flight, and charges what they hold to the node's budget. */
final class Admission {
  /**
   * A body is there as bytes, and in part as text while it is read. Its rows are charged as they
   * are made.
   */
  private static final int HEAP_PER_BODY_BYTE = 4;

  private final int mostCalls;
  private final MemoryBudget budget;
  private final AtomicInteger calls = new AtomicInteger();

  Admission(Config config, MemoryBudget budget) {
    this.budget = budget;
    mostCalls = config.getInt("windrow.http.most-in-flight");
  }

  /** A call is shed before its body is read if it could not start now. */
  Pass open() {
    if (calls.get() >= mostCalls) {
      throw tooMany();
    }
    return new Pass();
  }

  private WindrowException tooMany() {
    return new WindrowException(
        ErrorCode.OVERLOADED,
        "more calls are in flight than most-in-flight, which is " + mostCalls + "; try again");
  }

  /** What one call holds, until its reply is on its way. */
  final class Pass implements AutoCloseable {
    private final Reservation memory = budget.open();
    private final AtomicBoolean counted = new AtomicBoolean();
    private volatile @Nullable Scratch results;

    Reservation memory() {
      return memory;
    }

    /**
     * The body is whole. Only now does the call count, so that stalled uploads keep no other out.
     */
    void start(int bodyBytes, boolean isSql) {
      counted.set(true);
      if (calls.incrementAndGet() > mostCalls) {
        throw tooMany();
      }
      long parsing =
          isSql
              ? (long) Math.min(bodyBytes, Limits.STATEMENT_CHARS) * Limits.HEAP_PER_STATEMENT_CHAR
              : 0;
      memory.grow(
          Math.max(0, Math.max(parsing, (long) HEAP_PER_BODY_BYTE * bodyBytes) - memory.held()));
    }

    /** Closes the space with the call. */
    Scratch own(Scratch space) {
      results = space;
      return space;
    }

    @Override
    public void close() {
      if (counted.getAndSet(false)) {
        calls.decrementAndGet();
      }
      memory.close();
      Optional.ofNullable(results).ifPresent(Scratch::close);
    }
  }
}
