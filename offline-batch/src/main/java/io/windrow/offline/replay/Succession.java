package io.windrow.offline.replay;

import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.row.ByteSink;
import io.windrow.core.timeline.KeptChange;
import io.windrow.execution.known.Known;
import io.windrow.execution.order.RowList;
import io.windrow.execution.order.Rows;
import io.windrow.formats.task.Workers;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Works out when each version of a primary key stood, by the rules that its binlog has online: the
 * one that was known last stands, a repeat changes nothing, and a deletion ends all that arrived
 * before it. It takes and gives the envelopes of {@link Known}.
 */
record Succession(RowIdentity identity) implements KeyWork {
  private static final long NEVER = KeptChange.NEVER;

  @Override
  public boolean separates() {
    return false;
  }

  @Override
  public Consumer<RowList> forKeys(Results out) {
    return new Resolving(out)::resolve;
  }

  @Override
  public List<Consumer<Results>> forHeavyKey(HeavyKey key, Workers workers) {
    return List.of(out -> new Resolving(out).resolve(key.rows()));
  }

  private final class Resolving {
    private final Results out;
    private final ByteSink envelope = new ByteSink(256);
    private final IntArrayList versions = new IntArrayList();

    /** What arrives after a deletion was not known before it, whatever it says. */
    private long notBefore;

    Resolving(Results out) {
      this.out = out;
    }

    void resolve(Rows envelopes) {
      Rows rows = Known.inside(envelopes);
      notBefore = Long.MIN_VALUE;
      long truncated = NEVER;
      long truncatedNumber = 0;
      for (int row = 0; row < rows.size(); row++) {
        byte[] data = rows.data(row);
        int at = rows.offset(row);
        boolean deletes = Known.is(Known.DELETION, data, at);
        if (truncated != NEVER
            && (deletes ? truncated < Known.since(data, at) : truncated != Known.until(data, at))) {
          end(rows, truncated, truncatedNumber);
        }
        truncated = Known.until(data, at);
        truncatedNumber = truncated == NEVER ? 0 : Known.untilNumber(data, at);
        if (deletes) {
          end(rows, Known.since(data, at), Known.number(data, at));
        } else {
          versions.add(row);
        }
      }
      end(rows, truncated, truncatedNumber);
    }

    /** Gives the versions since the last deletion. The last of them stands until this moment. */
    private void end(Rows rows, long until, long untilNumber) {
      if (versions.size() > 1) {
        IntArrays.mergeSort(
            versions.elements(),
            0,
            versions.size(),
            (a, b) -> Long.compare(known(rows, a), known(rows, b)));
      }
      int standing = -1;
      for (int i = 0; i < versions.size(); i++) {
        int next = versions.getInt(i);
        if (standing >= 0
            && identity.repeats(
                rows.data(standing), rows.offset(standing), rows.data(next), rows.offset(next))) {
          continue;
        }
        if (standing >= 0) {
          give(rows, standing, since(rows, next), Known.number(rows.data(next), rows.offset(next)));
        }
        standing = next;
      }
      if (standing >= 0) {
        give(rows, standing, until, untilNumber);
      }
      versions.clear();
      notBefore = Math.max(notBefore, until);
    }

    private long known(Rows rows, int row) {
      return identity.known(rows.data(row), rows.offset(row));
    }

    private long since(Rows rows, int row) {
      long since = Known.since(rows.data(row), rows.offset(row));
      return Known.is(Known.ALWAYS, rows.data(row), rows.offset(row))
          ? since
          : Math.max(since, notBefore);
    }

    private void give(Rows rows, int row, long until, long untilNumber) {
      byte[] data = rows.data(row);
      int at = rows.offset(row);
      boolean always = Known.is(Known.ALWAYS, data, at);
      if (!always || until == NEVER) {
        envelope.clear();
        Known.wrap(
            envelope,
            always ? Known.ALWAYS : 0,
            since(rows, row),
            Known.number(data, at),
            until,
            untilNumber,
            data,
            at);
        out.add(rows.arrival(row), envelope.data(), 0);
      }
    }
  }
}
