package io.windrow.execution.request;

import io.windrow.core.error.Limits;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.join.Matcher;

/** Matches a row with one key's stored rows. The reply has the columns in use of each match. */
public record JoinFragment(Matcher matcher, RowProjection results, StoredRows rows)
    implements Fragment {
  @Override
  public byte[] evaluate(KeyHistory history, byte[] input) {
    ByteSink reply = new ByteSink(results.layout().fixedEnd());
    Probe probe = new Probe(input);
    try (RowCursor candidates =
        WithRequestRow.of(WithoutReplaced.of(rows.open(history), probe), probe, 0)) {
      if (candidates != null) {
        Tuple tuple = new Tuple(2);
        tuple.set(Matcher.PROBE, probe.data(), probe.offset());
        RowWriter writer = new RowWriter(results.layout());
        matcher.match(
            candidates,
            tuple,
            (data, at) -> {
              tuple.set(Matcher.CANDIDATE, data, at);
              results.values().write(tuple, writer);
              writer.finish(reply);
              if (reply.size() > Limits.MATCHES_BYTES) {
                throw Limits.exceeded(
                    "the size in bytes of the matches of one row in a request",
                    Limits.MATCHES_BYTES);
              }
            });
      }
    }
    return reply.toArray();
  }
}
