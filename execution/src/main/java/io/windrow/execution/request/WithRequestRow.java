package io.windrow.execution.request;

import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.order.RowList;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A key's stored rows, with the request row after those of its time. */
final class WithRequestRow implements RowCursor {
  private final RowCursor stored;
  private final Probe probe;
  private final long requestTime;
  private boolean onRequest;

  private WithRequestRow(RowCursor stored, Probe probe, long requestTime) {
    this.stored = stored;
    this.probe = probe;
    this.requestTime = requestTime;
  }

  /** The rows of an input. It takes over {@code stored}, which is null if there are none. */
  static @Nullable RowCursor of(@Nullable RowCursor stored, Probe probe, int input) {
    OptionalLong time = probe.requestTime(input);
    return time.isEmpty()
        ? stored
        : new WithRequestRow(
            stored == null ? new RowList().cursor() : stored, probe, time.getAsLong());
  }

  @Override
  public boolean seekAtOrBefore(long time, long arrival) {
    return back(
        requestTime < time || (requestTime == time && arrival == Probe.REQUEST_ARRIVAL),
        stored.seekAtOrBefore(time, arrival));
  }

  @Override
  public boolean seekAtOrAfter(long time, long arrival) {
    return forward(requestTime >= time, stored.seekAtOrAfter(time, arrival));
  }

  @Override
  public boolean previous() {
    return onRequest
        ? back(false, stored.seekAtOrBefore(requestTime, Probe.REQUEST_ARRIVAL))
        : back(requestTime < stored.time(), stored.previous());
  }

  @Override
  public boolean next() {
    return onRequest
        ? forward(false, stored.seekAtOrAfter(requestTime, Probe.REQUEST_ARRIVAL))
        : forward(requestTime >= stored.time(), stored.next());
  }

  /** Stops at the request row if it lies on the way to the stored row that was found. */
  private boolean back(boolean requestAhead, boolean found) {
    onRequest = requestAhead && (!found || stored.time() <= requestTime);
    return onRequest || found;
  }

  private boolean forward(boolean requestAhead, boolean found) {
    onRequest = requestAhead && (!found || stored.time() > requestTime);
    return onRequest || found;
  }

  @Override
  public long time() {
    return onRequest ? requestTime : stored.time();
  }

  @Override
  public long arrival() {
    return onRequest ? Probe.REQUEST_ARRIVAL : stored.arrival();
  }

  @Override
  public byte[] data() {
    return onRequest ? probe.data() : stored.data();
  }

  @Override
  public int offset() {
    return onRequest ? probe.requestRowAt() : stored.offset();
  }

  @Override
  public void close() {
    stored.close();
  }
}
