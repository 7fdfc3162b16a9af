package io.windrow.runtime.source;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.sharding.routing.Writes;
import io.windrow.window.transfer.Waiting;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One stay of a node in a source's consumer group. It stores each record exactly once: the {@link
 * Checkpoint} of a batch is durable before its rows are written. Kafka only shares out the
 * partitions. For one thread.
 */
final class Reading implements ConsumerRebalanceListener {
  private static final Logger LOG = LoggerFactory.getLogger(Reading.class);
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration RETRY_AFTER = Duration.ofSeconds(1);

  /** What a reading stores its batches with. */
  interface Sink {
    CompletableFuture<Void> store(Batch batch);

    Checkpoint finish(Batch batch) throws IOException;
  }

  private final SourceDefinition source;
  private final KafkaConsumer<byte[], byte[]> kafka;
  private final Topic topic;
  private final String topicId;
  private final Ends start;
  private final Writes writes;
  private final Sink sink;
  private final Checkpoints checkpoints;
  private final Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> fetched = new HashMap<>();
  private final Map<TopicPartition, Batch> unstored = new HashMap<>();
  private @Nullable String obstacle;

  Reading(
      SourceDefinition source,
      KafkaConsumer<byte[], byte[]> kafka,
      Topic topic,
      String topicId,
      Ends start,
      Writes writes,
      Sink sink) {
    this.source = source;
    this.kafka = kafka;
    this.topic = topic;
    this.topicId = topicId;
    this.start = start;
    this.writes = writes;
    this.sink = sink;
    checkpoints = new Checkpoints(writes, source.item().id());
    kafka.subscribe(List.of(source.topic()), this);
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    Map<Integer, Checkpoint> stored =
        checkpoints.take(partitions.stream().map(TopicPartition::partition).toList());
    Map<TopicPartition, OffsetAndMetadata> inKafka =
        kafka.committed(
            partitions.stream()
                .filter(partition -> !stored.containsKey(partition.partition()))
                .collect(Collectors.toSet()));
    for (TopicPartition partition : partitions) {
      Checkpoint checkpoint = stored.get(partition.partition());
      OffsetAndMetadata committed = inKafka.get(partition);
      if (checkpoint == null || !checkpoint.topicId().equals(topicId)) {
        checkpoint =
            committed != null
                ? Checkpoint.of(topicId, committed)
                : Checkpoint.at(topicId, start.of(topicId, partition.partition()));
      }
      checkpoints.put(partition.partition(), checkpoint);
      kafka.seek(partition, checkpoint.next());
    }
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    try {
      checkpoints.save();
    } finally {
      onPartitionsLost(partitions);
    }
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      checkpoints.release(partition.partition());
      fetched.remove(partition);
      unstored.remove(partition);
    }
  }

  /** Why its batches wait, if they do. */
  @Nullable String obstacle() {
    return obstacle;
  }

  /** While batches wait it polls without fetching, which keeps its place in the group. */
  void step() throws IOException {
    if (unstored.isEmpty()) {
      kafka.resume(kafka.paused());
    } else {
      kafka.pause(kafka.assignment());
    }
    try {
      ConsumerRecords<byte[], byte[]> records = kafka.poll(unstored.isEmpty() ? POLL : RETRY_AFTER);
      records
          .partitions()
          .forEach(
              partition ->
                  fetched
                      .computeIfAbsent(partition, unused -> new ArrayList<>())
                      .addAll(records.records(partition)));
    } catch (OffsetOutOfRangeException e) {
      e.offsetOutOfRangePartitions().forEach(this::skipGap);
    }
    if (unstored.isEmpty()) {
      formBatches();
      checkpoints.save();
    }
    storeBatches();
  }

  /** Records that were fetched before this are of the topic that the checkpoints name. */
  private Topic.Shape requireSameTopic() {
    Topic.Shape shape = Waiting.join(topic.shape());
    requireTopic(shape.id());
    return shape;
  }

  void requireTopic(String id) {
    if (!id.equals(topicId)) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE,
          "topic \"" + source.topic() + "\" was created anew, and is read from its beginning");
    }
  }

  /** Retention has removed the next records, or a broker has lost the last ones. */
  private void skipGap(TopicPartition partition, long wanted) {
    Topic.Shape shape = requireSameTopic();
    int number = partition.partition();
    long first = Waiting.join(topic.beginnings(shape)).getOrDefault(number, 0L);
    long next =
        Math.max(first, Math.min(wanted, Waiting.join(topic.ends(shape)).of(topicId, number)));
    if (wanted > 0 && next != wanted) {
      LOG.warn(
          "Source {} goes on at offset {} of {}, since Kafka no longer has offset {}",
          source.name(),
          next,
          partition,
          wanted);
    }
    if (next < wanted) {
      fetched.remove(partition);
      checkpoints.put(number, checkpoints.of(number).storedUpTo(next, 0));
    }
    kafka.seek(partition, next);
  }

  /** A batch that an earlier reader began is formed once all its records are here again. */
  private void formBatches() {
    if (!fetched.isEmpty()) {
      requireSameTopic();
    }
    for (TopicPartition partition : kafka.assignment()) {
      Checkpoint checkpoint = checkpoints.of(partition.partition());
      List<ConsumerRecord<byte[], byte[]>> records = fetched.getOrDefault(partition, List.of());
      long position = positionOf(partition);
      if (!checkpoint.hasBatch()) {
        checkpoint =
            records.isEmpty()
                ? checkpoint.storedUpTo(Math.max(position, checkpoint.next()), 0)
                : checkpoint.withBatch(lastOffset(records) + 1, writes.reserve(records.size()));
        checkpoints.put(partition.partition(), checkpoint);
      }
      long end = checkpoint.end();
      int count = (int) records.stream().filter(record -> record.offset() < end).count();
      if (checkpoint.hasBatch()
          && (position >= end || (count > 0 && lastOffset(records) >= end - 1))) {
        unstored.put(partition, new Batch(partition, checkpoint, records.subList(0, count)));
        fetched.compute(
            partition,
            (unused, all) ->
                count == records.size()
                    ? null
                    : new ArrayList<>(records.subList(count, records.size())));
      }
    }
  }

  private static long lastOffset(List<ConsumerRecord<byte[], byte[]>> records) {
    return records.get(records.size() - 1).offset();
  }

  /** It is 0 while the consumer checks it with a partition's new leader. */
  private long positionOf(TopicPartition partition) {
    try {
      return kafka.position(partition, Duration.ZERO);
    } catch (TimeoutException e) {
      return 0;
    }
  }

  private void storeBatches() throws IOException {
    obstacle = null;
    Map<TopicPartition, CompletableFuture<Void>> writing = new HashMap<>();
    unstored.forEach(
        (partition, batch) ->
            writing.put(
                partition, CompletableFuture.completedFuture(batch).thenCompose(sink::store)));
    for (Map.Entry<TopicPartition, CompletableFuture<Void>> write : writing.entrySet()) {
      try {
        Waiting.join(write.getValue());
        checkpoints.put(
            write.getKey().partition(), sink.finish(requireNonNull(unstored.get(write.getKey()))));
        unstored.remove(write.getKey());
      } catch (WindrowException e) {
        obstacle = e.getMessage();
      }
    }
  }

  /**
   * It also tells Kafka the offsets, for the tools that watch a group. Nothing here depends on
   * that.
   */
  CompletableFuture<Backlog> measure() {
    checkpoints.save();
    kafka.commitAsync(
        checkpoints.own().entrySet().stream()
            .collect(
                Collectors.toMap(
                    own -> new TopicPartition(source.topic(), own.getKey()),
                    own -> new OffsetAndMetadata(own.getValue().next()))),
        (offsets, failure) -> {});
    return Backlog.measure(topic, start, checkpoints.stored());
  }
}
