package io.windrow.runtime.source;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.sharding.routing.Writes;
import io.windrow.window.protocol.Offset;
import io.windrow.window.transfer.Waiting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/**
 * A source's checkpoints in the store, and those of the partitions that this node reads. For one
 * thread.
 */
final class Checkpoints {
  private final Writes writes;
  private final long sourceId;
  private final Map<Integer, Checkpoint> own = new HashMap<>();

  /** What the store had for those when this node last read or wrote them. */
  private final Map<Integer, Offset> saved = new HashMap<>();

  Checkpoints(Writes writes, long sourceId) {
    this.writes = writes;
    this.sourceId = sourceId;
  }

  /** Starts to keep these partitions, and gives the checkpoints that the store has of them. */
  Map<Integer, Checkpoint> take(Collection<Integer> partitions) {
    Map<Integer, Checkpoint> found = new HashMap<>();
    for (Offset offset : Waiting.join(writes.advance(sourceId, List.of()))) {
      if (partitions.contains(offset.partition())) {
        saved.put(offset.partition(), offset);
        found.put(offset.partition(), Checkpoint.decode(offset.value()));
      }
    }
    return found;
  }

  void release(int partition) {
    own.remove(partition);
    saved.remove(partition);
  }

  Map<Integer, Checkpoint> own() {
    return Collections.unmodifiableMap(own);
  }

  Checkpoint of(int partition) {
    return requireNonNull(own.get(partition));
  }

  /** It is durable after the next {@link #save}. */
  void put(int partition, Checkpoint checkpoint) {
    own.put(partition, checkpoint);
  }

  /** Those of all nodes. */
  CompletableFuture<Map<Integer, Checkpoint>> stored() {
    return writes
        .advance(sourceId, List.of())
        .thenApply(
            all ->
                all.stream()
                    .collect(
                        Collectors.toMap(
                            Offset::partition, offset -> Checkpoint.decode(offset.value()))));
  }

  /** It fails if another node has taken a partition meanwhile. */
  void save() {
    List<Offset> changes = new ArrayList<>();
    own.forEach(
        (partition, checkpoint) -> {
          Offset last = saved.get(partition);
          byte[] value = checkpoint.encode();
          if (last == null || !Arrays.equals(last.value(), value)) {
            changes.add(new Offset(partition, last == null ? 1 : last.version() + 1, value));
          }
        });
    if (changes.isEmpty()) {
      return;
    }
    Map<Integer, Offset> standing =
        Maps.uniqueIndex(Waiting.join(writes.advance(sourceId, changes)), Offset::partition);
    for (Offset change : changes) {
      Offset stands = standing.get(change.partition());
      if (stands == null || !Arrays.equals(stands.value(), change.value())) {
        throw new WindrowException(
            ErrorCode.UNAVAILABLE,
            "another node has read partition " + change.partition() + " meanwhile");
      }
      saved.put(change.partition(), stands);
    }
  }
}
