package io.windrow.runtime.source;

import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * How far a source is behind its topic, on all nodes together.
 *
 * @param records about how many are still to be read. Transactions and compaction leave gaps, which
 *     count too
 * @param newestTime Kafka's timestamp of the newest record that is stored, or 0
 */
record Backlog(String topicId, long records, long newestTime) {
  static CompletableFuture<Backlog> measure(
      Topic topic, Ends start, CompletableFuture<Map<Integer, Checkpoint>> stored) {
    return topic
        .shape()
        .thenCompose(
            shape ->
                topic
                    .beginnings(shape)
                    .thenCompose(
                        beginnings ->
                            topic
                                .ends(shape)
                                .thenCombine(
                                    stored,
                                    (ends, checkpoints) ->
                                        of(start, beginnings, ends, checkpoints))));
  }

  private static Backlog of(
      Ends start, Map<Integer, Long> beginnings, Ends ends, Map<Integer, Checkpoint> checkpoints) {
    long records = 0;
    for (Map.Entry<Integer, Long> beginning : beginnings.entrySet()) {
      int partition = beginning.getKey();
      Checkpoint checkpoint = checkpoints.get(partition);
      long next =
          checkpoint != null && checkpoint.topicId().equals(ends.topicId())
              ? checkpoint.next()
              : start.of(ends.topicId(), partition);
      records +=
          Math.max(0, ends.of(ends.topicId(), partition) - Math.max(next, beginning.getValue()));
    }
    return new Backlog(
        ends.topicId(),
        records,
        checkpoints.values().stream().mapToLong(Checkpoint::newestTime).max().orElse(0));
  }
}
