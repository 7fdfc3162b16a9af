package io.windrow.aggregator;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.execution.frame.FramePlace;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes the next version of a hierarchy. Stale buckets of the lowest level are read again, those
 * above them are merged again, and all others are shared with the old version. Buckets are cut by
 * their number of rows, not by time, so the levels follow the density of the key.
 */
final class HierarchyBuilder {
  private final Window window;
  private final Settings settings;
  private final MergedRows rows;
  private long room;

  /** {@code room} is how many bytes the hierarchy may grow by. */
  HierarchyBuilder(Window window, Settings settings, MergedRows rows, long room) {
    this.window = window;
    this.settings = settings;
    this.rows = rows;
    this.room = room;
  }

  /** The hierarchy of the rows from {@code start} on, or null if there is no room for it. */
  @Nullable Hierarchy build(@Nullable Hierarchy old, FramePlace start) {
    Version version = rows.version();
    List<Bucket> level =
        old == null
            ? read(start, FramePlace.LAST)
            : renew(old.root(), start, FramePlace.LAST, old.version().staleAt(version, window));
    while (level.size() > 1) {
      level = group(level, FramePlace.LAST);
    }
    Bucket root = level.get(0);
    while (root.parts().size() == 1) {
      root = root.parts().get(0);
    }
    return room < 0 ? null : new Hierarchy(root, version);
  }

  /** The buckets of the same level that replace one, which is now to begin at {@code start}. */
  private List<Bucket> renew(Bucket bucket, FramePlace start, FramePlace end, Stale stale) {
    if (room < 0 || (bucket.start().equals(start) && !stale.touches(start, end))) {
      return List.of(bucket);
    }
    room += bucket.stateBytes();
    if (bucket.parts().isEmpty()) {
      return read(start, end);
    }
    List<Bucket> parts = new ArrayList<>();
    for (int i = 0; i < bucket.parts().size(); i++) {
      Bucket part = bucket.parts().get(i);
      FramePlace partEnd = bucket.endOf(i, end);
      if (partEnd.isAfter(start)) {
        for (Bucket renewed : renew(part, parts.isEmpty() ? start : part.start(), partEnd, stale)) {
          // An empty bucket leaves its range to the one before it.
          if (renewed.rows() > 0 || parts.isEmpty()) {
            parts.add(renewed);
          }
        }
      }
    }
    return group(parts, end);
  }

  /**
   * At least one bucket. A short rest joins the bucket before it, or late rows would leave many
   * tiny ones.
   */
  private List<Bucket> read(FramePlace start, FramePlace end) {
    List<Bucket> buckets = new ArrayList<>();
    FramePlace next = start;
    Accumulator[] state = window.aggregator.newGrowing();
    long count = 0;
    for (rows.forwardFrom(start); room >= 0 && rows.advance(end); count++) {
      if (count == settings.bucketRows()) {
        buckets.add(bucket(next, count, state, List.of()));
        next = rows.position();
        state = window.aggregator.newGrowing();
        count = 0;
      }
      rows.feed(state);
    }
    Bucket rest = bucket(next, count, state, List.of());
    if (!buckets.isEmpty() && 2 * count < settings.bucketRows()) {
      rest = merge(List.of(buckets.remove(buckets.size() - 1), rest), List.of(), true);
    }
    buckets.add(rest);
    return buckets;
  }

  /**
   * The next level. No frame holds all of the bucket without an end, so that one keeps no state,
   * and rows in order cost no merges.
   */
  private List<Bucket> group(List<Bucket> level, FramePlace end) {
    int count = Math.max(1, level.size() / settings.fanOut());
    List<Bucket> groups = new ArrayList<>(count);
    for (long group = 0; group < count; group++) {
      List<Bucket> parts =
          List.copyOf(
              level.subList(
                  (int) (group * level.size() / count),
                  (int) ((group + 1) * level.size() / count)));
      groups.add(
          merge(parts, parts, room >= 0 && (group + 1 < count || !end.equals(FramePlace.LAST))));
    }
    return groups;
  }

  private Bucket merge(List<Bucket> run, List<Bucket> parts, boolean withState) {
    Accumulator[] state = null;
    if (withState && run.stream().allMatch(bucket -> bucket.state() != null)) {
      state = window.aggregator.newGrowing();
      for (Bucket bucket : run) {
        bucket.mergeInto(state);
      }
    }
    return bucket(run.get(0).start(), run.stream().mapToLong(Bucket::rows).sum(), state, parts);
  }

  private Bucket bucket(
      FramePlace start, long count, Accumulator @Nullable [] state, List<Bucket> parts) {
    Bucket bucket = Bucket.of(start, count, state, parts, settings.largestState());

    room -= parts.isEmpty() ? bucket.bytes() : bucket.stateBytes();
    return bucket;
  }
}
