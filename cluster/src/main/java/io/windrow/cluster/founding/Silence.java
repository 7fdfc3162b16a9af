package io.windrow.cluster.founding;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges readings of the {@link Pulse}. Not thread-safe. */
final class Silence {
  enum Verdict {
    /** The pulse has changed, so a cluster runs. */
    BEATING,
    UNSURE,
    /** No cluster has ever run, or none has for the whole wait. */
    SILENT
  }

  private final long waitNanos;
  private @Nullable List<String> last;
  private long since;

  Silence(Duration wait) {
    waitNanos = wait.toNanos();
  }

  /** While Cassandra does not answer, a running cluster cannot beat. So the wait starts over. */
  void unreadable() {
    last = null;
  }

  /** The times are those of {@link System#nanoTime}, before and after the reading. */
  Verdict read(List<String> pulse, long askedAt, long answeredAt) {
    if (pulse.isEmpty()) {
      return Verdict.SILENT;
    }
    if (pulse.equals(last) && answeredAt - askedAt < waitNanos / 4) {
      return askedAt - since >= waitNanos ? Verdict.SILENT : Verdict.UNSURE;
    }
    boolean changed = last != null && !pulse.equals(last);
    last = pulse;
    since = answeredAt;
    return changed ? Verdict.BEATING : Verdict.UNSURE;
  }
}
