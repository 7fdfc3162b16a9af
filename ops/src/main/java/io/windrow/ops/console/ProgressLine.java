package io.windrow.ops.console;

import java.time.Duration;
import java.util.Locale;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.LongSupplier;

/**
 * One line on a terminal that shows a job's share, rate and time left. In a pipe or a log it shows
 * nothing.
 */
public final class ProgressLine implements AutoCloseable {
  private static final long INTERVAL_MILLIS = 250;
  private static final String CLEAR = "\r\u001B[K";

  private final Timer timer = new Timer("windrow-progress", true);
  private final long start = System.nanoTime();
  private boolean shown;
  private boolean closed;

  /** {@code rows} gives the rows done so far, or 0 when that is not known. */
  public ProgressLine(java.util.function.DoubleSupplier share, LongSupplier rows) {
    // The launcher can tell whether standard error is a terminal, and Java cannot.
    if (Boolean.getBoolean("windrow.terminal")) {
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              show(
                  text(
                      share.getAsDouble(),
                      rows.getAsLong(),
                      Duration.ofNanos(System.nanoTime() - start)));
            }
          },
          INTERVAL_MILLIS,
          INTERVAL_MILLIS);
    }
  }

  static String text(double share, long rows, Duration elapsed) {
    double seconds = elapsed.toNanos() / 1e9;
    String rate =
        rows == 0
            ? ""
            : String.format(Locale.ROOT, "  %,d rows  %,.0f rows/s", rows, rows / seconds);
    String left =
        share <= 0
            ? ""
            : String.format(Locale.ROOT, "  %.0f s left", Math.ceil(seconds * (1 - share) / share));
    return String.format(Locale.ROOT, "%3.0f%%", 100 * share) + rate + left;
  }

  private synchronized void show(String text) {
    if (!closed) {
      shown = true;
      System.err.print(CLEAR + text);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
    System.err.print(shown ? CLEAR : "");
  }
}
