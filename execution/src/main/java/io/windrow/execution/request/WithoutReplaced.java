package io.windrow.execution.request;

import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.frame.Probe;
import org.jspecify.annotations.Nullable;

/** A key's stored rows without the one that the request row is about to replace. */
record WithoutReplaced(RowCursor stored, long replaced) implements RowCursor {
  static @Nullable RowCursor of(@Nullable RowCursor stored, Probe probe) {
    return stored == null || probe.replaced() == Probe.NOTHING_REPLACED
        ? stored
        : new WithoutReplaced(stored, probe.replaced());
  }

  private boolean back(boolean found) {
    return found && (stored.arrival() != replaced || stored.previous());
  }

  private boolean forward(boolean found) {
    return found && (stored.arrival() != replaced || stored.next());
  }

  @Override
  public boolean seekAtOrBefore(long time, long arrival) {
    return back(stored.seekAtOrBefore(time, arrival));
  }

  @Override
  public boolean seekAtOrAfter(long time, long arrival) {
    return forward(stored.seekAtOrAfter(time, arrival));
  }

  @Override
  public boolean previous() {
    return back(stored.previous());
  }

  @Override
  public boolean next() {
    return forward(stored.next());
  }

  @Override
  public long time() {
    return stored.time();
  }

  @Override
  public long arrival() {
    return stored.arrival();
  }

  @Override
  public byte[] data() {
    return stored.data();
  }

  @Override
  public int offset() {
    return stored.offset();
  }

  @Override
  public void close() {
    stored.close();
  }
}
