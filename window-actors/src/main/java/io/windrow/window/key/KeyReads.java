package io.windrow.window.key;

import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.StampedRows;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers a key's messages from its rows. Any number of threads may do so at once. */
final class KeyReads {
  private static final Logger LOG = LoggerFactory.getLogger(KeyReads.class);

  private KeyReads() {}

  static Reply answer(KeyMessage call, KeyHistory history, Fragments fragments) {
    try {
      return Reply.of(
          call instanceof KeyMessage.Evaluate evaluate
              ? evaluate(evaluate, history, fragments)
              : List.of(fetch((KeyMessage.Fetch) call, history)));
    } catch (RuntimeException e) {
      if (!(e instanceof WindrowException)) {
        LOG.error("A fragment failed", e);
      }
      return Reply.failure(e);
    }
  }

  private static List<byte[]> evaluate(
      KeyMessage.Evaluate evaluate, KeyHistory history, Fragments fragments) {
    List<Fragment> compiled = fragments.of(evaluate.deploymentId());
    List<byte[]> values = new ArrayList<>(evaluate.calls().size());
    for (KeyMessage.Call call : evaluate.calls()) {
      values.add(compiled.get(call.fragment()).evaluate(history, call.input()));
    }
    return values;
  }

  private static byte[] fetch(KeyMessage.Fetch fetch, KeyHistory history) {
    ByteSink out = new ByteSink(256);
    try (RowCursor rows = history.open(fetch.indexId())) {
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
