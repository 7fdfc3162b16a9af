package io.windrow.http;

import com.typesafe.config.Config;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.metrics.Metrics;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the calls in flight, and the heap that their bodies can come to take. Past either, a call
 * is shed before its body is read.
 */
final class Admission {
  /** A body is held as bytes, as rows, and as entries for the binlogs. */
  private static final int HEAP_PER_BODY_BYTE = 6;

  /** Small calls are bounded by their number alone, so that large ones cannot crowd them out. */
  private static final long SMALL_HEAP_BYTES = 64 << 10;

  private final int mostCalls;
  private final long mostBytes = Runtime.getRuntime().maxMemory() / 3;
  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();
  private final Metrics metrics;

  Admission(Config config, Metrics metrics) {
    this.metrics = metrics;
    mostCalls = config.getInt("windrow.http.most-in-flight");
  }

  /** Returns what to give to {@link #leave}. */
  long enter(long bodyBytes, boolean isSql) {
    long heap =
        Math.max(
            bodyBytes * HEAP_PER_BODY_BYTE,
            isSql
                ? Math.min(bodyBytes, Limits.STATEMENT_CHARS) * Limits.HEAP_PER_STATEMENT_CHAR
                : 0);
    long charge = heap <= SMALL_HEAP_BYTES ? 0 : heap;
    boolean tooMany = calls.incrementAndGet() > mostCalls;
    boolean tooLarge = charge > 0 && bytes.addAndGet(charge) > mostBytes;
    if (tooMany || tooLarge) {
      leave(charge);
      metrics.shed();
      throw new WindrowException(
          ErrorCode.OVERLOADED,
          tooMany
              ? "more calls are in flight than most-in-flight, which is "
                  + mostCalls
                  + "; try again"
              : "the bodies of the calls in flight fill their share of the heap; try again");
    }
    return charge;
  }

  void leave(long charge) {
    calls.decrementAndGet();
    if (charge > 0) {
      bytes.addAndGet(-charge);
    }
  }
}
