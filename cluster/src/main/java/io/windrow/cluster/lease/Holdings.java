package io.windrow.cluster.lease;

import com.fasterxml.jackson.annotation.JsonFormat;
import java.util.List;

/**
 * What a node has of the shards, as it tells the others.
 *
 * @param declined the shards for which it has no room for a standby
 * @param leaving whether it has been told to stop
 */
public record Holdings(
    List<Owned> owned, List<Followed> followed, List<Integer> declined, boolean leaving) {
  public static final Holdings NONE = new Holdings(List.of(), List.of(), List.of(), false);

  /**
   * {@code incarnation} differs for each start of the binlog, and {@code offset} is that of its
   * last commit. {@code cores} is the share of a core that it has taken lately.
   */
  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  public record Owned(
      int shard, long incarnation, long offset, double cores, long bytes, long memoryBytes) {}

  /** A standby that can answer. {@code lagMillis} is how long it has been behind its owner. */
  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  public record Followed(int shard, long lagMillis) {}
}
