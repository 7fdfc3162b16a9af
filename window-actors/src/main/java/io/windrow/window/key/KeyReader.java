package io.windrow.window.key;

import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.RowCursor;
import io.windrow.window.binlog.Local;
import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.StampedRows;
import io.windrow.window.shard.Hosting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a key for as long as its entity holds the lease. Any number of threads may do so at once.
 */
final class KeyReader {
  private static final Logger LOG = LoggerFactory.getLogger(KeyReader.class);

  private final Local.Lease lease;
  private final Fragments fragments;
  private final Hosting.Slot slot;
  final Heat heat = new Heat();
  private volatile boolean closed;

  KeyReader(Local.Lease lease, Fragments fragments, Hosting.Slot slot) {
    this.lease = lease;
    this.fragments = fragments;
    this.slot = slot;
  }

  /** The entity stops. Its binlog learns of that later, and only then lets the key rest. */
  void close() {
    closed = true;
  }

  /** Whether every write so far has reached the state that this reads. */
  boolean isCurrent() {
    return !closed && lease.state().isCurrent();
  }

  boolean mayBlock() {
    return lease.state().mayBlock();
  }

  Reply answer(KeyMessage call) {
    return call instanceof KeyMessage.Evaluate evaluate
        ? evaluate(evaluate.deploymentId(), evaluate.calls())
        : timed(() -> List.of(fetch((KeyMessage.Fetch) call)));
  }

  Reply evaluate(long deploymentId, List<KeyMessage.Call> calls) {
    return timed(
        () -> {
          List<Fragment> compiled = fragments.of(deploymentId);
          List<byte[]> values = new ArrayList<>(calls.size());
          for (KeyMessage.Call call : calls) {
            values.add(compiled.get(call.fragment()).evaluate(lease.state(), call.input()));
          }
          return values;
        });
  }

  private Reply timed(Supplier<List<byte[]>> read) {
    lease.used().lazySet(true);
    long start = System.nanoTime();
    try {
      return Reply.of(read.get());
    } catch (RuntimeException e) {
      if (!(e instanceof WindrowException)) {
        LOG.error("A fragment failed", e);
      }
      return Reply.failure(e);
    } finally {
      long nanos = System.nanoTime() - start;
      heat.took(nanos);
      slot.spent(nanos);
    }
  }

  private byte[] fetch(KeyMessage.Fetch fetch) {
    ByteSink out = new ByteSink(256);
    try (RowCursor rows = lease.state().open(fetch.indexId())) {
      boolean found = rows != null && rows.seekAtOrBefore(fetch.time(), fetch.arrival());
      for (long left = fetch.limit();
          found
              && rows != null
              && left > 0
              && rows.time() >= fetch.oldestTime()
              && out.size() < StampedRows.PIECE_BYTES;
          left--) {
        StampedRows.write(out, rows.time(), rows.arrival(), rows.data(), rows.offset());
        found = rows.previous();
      }
    }
    return out.toArray();
  }
}
