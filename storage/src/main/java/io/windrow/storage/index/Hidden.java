package io.windrow.storage.index;

import com.google.common.collect.Maps;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.timeline.ArrivalRange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The rows of a disk index that are in its files, and not in the table.
 *
 * @param floor those that arrived before this are truncated
 * @param staged those of the loads under way, by load
 * @param dead those of loads that were given up, until they are purged
 */
record Hidden(long floor, Map<Long, Staged> staged, List<ArrivalRange> dead) {
  static final Hidden NONE = new Hidden(Long.MIN_VALUE, Map.of(), List.of());

  record Staged(ArrivalRange arrivals, long rows) {}

  boolean isDead(long arrival) {
    return arrival < floor || contains(dead, arrival);
  }

  private static boolean contains(List<ArrivalRange> ranges, long arrival) {
    for (ArrivalRange range : ranges) {
      if (range.contains(arrival)) {
        return true;
      }
    }
    return false;
  }

  /** Which arrivals a reader passes over. */
  LongPredicate from(Sight sight) {
    List<ArrivalRange> unseen =
        staged.isEmpty()
            ? List.of()
            : Maps.filterKeys(staged, load -> !sight.loads().contains(load)).values().stream()
                .map(Staged::arrivals)
                .toList();
    return arrival -> arrival < sight.floor() || isDead(arrival) || contains(unseen, arrival);
  }

  Hidden withFloor(long arrival) {
    return new Hidden(Math.max(floor, arrival), staged, dead);
  }

  Hidden withRow(long load, long arrival) {
    Map<Long, Staged> changed = new HashMap<>(staged);
    changed.compute(
        load,
        (id, old) ->
            old == null
                ? new Staged(new ArrivalRange(arrival, arrival), 1)
                : new Staged(old.arrivals().with(arrival), old.rows() + 1));
    return new Hidden(floor, changed, dead);
  }

  /** These loads are over. Their rows count if they are {@code adopted}, and else are dead. */
  Hidden ended(LongPredicate loads, boolean adopted) {
    Stream<ArrivalRange> lost =
        adopted
            ? Stream.empty()
            : Maps.filterKeys(staged, loads::test).values().stream().map(Staged::arrivals);
    return new Hidden(
        floor,
        Map.copyOf(Maps.filterKeys(staged, load -> !loads.test(load))),
        Stream.concat(dead.stream(), lost).toList());
  }

  Hidden without(List<ArrivalRange> purged) {
    return new Hidden(
        floor, staged, dead.stream().filter(range -> !purged.contains(range)).toList());
  }

  void write(ByteSink out) {
    out.putLong(floor);
    out.putVarLong(staged.size());
    staged.forEach(
        (load, rows) ->
            LongStream.of(load, rows.arrivals().first(), rows.arrivals().last(), rows.rows())
                .forEach(out::putLong));
    out.putVarLong(dead.size());
    dead.forEach(range -> LongStream.of(range.first(), range.last()).forEach(out::putLong));
  }

  static Hidden read(ByteSource in) {
    long floor = in.getLong();
    Map<Long, Staged> staged = new HashMap<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      staged.put(
          in.getLong(), new Staged(new ArrivalRange(in.getLong(), in.getLong()), in.getLong()));
    }
    List<ArrivalRange> dead = new ArrayList<>();
    for (int left = in.getVarInt(); left > 0; left--) {
      dead.add(new ArrivalRange(in.getLong(), in.getLong()));
    }
    return new Hidden(floor, staged, dead);
  }
}
