package io.windrow.runtime.source;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.collect.Maps;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Asks Kafka about a source's topic. A consumer would just get no records, whether the topic or the
 * servers are missing.
 */
final class Topic implements AutoCloseable {
  private static final int PATIENCE_MILLIS = 8_000;

  /** {@code id} differs from that of an earlier topic of the name. */
  record Shape(String id, List<TopicPartition> partitions) {}

  private final String name;
  private final String servers;
  private final Admin admin;

  Topic(SourceDefinition source, Map<String, String> settings) {
    name = source.topic();
    servers = source.servers();
    admin = Admin.create(source.clientSettings(settings));
  }

  CompletableFuture<Shape> shape() {
    return explained(
            requireNonNull(
                admin
                    .describeTopics(
                        List.of(name), new DescribeTopicsOptions().timeoutMs(PATIENCE_MILLIS))
                    .topicNameValues()
                    .get(name)))
        .thenApply(
            topic ->
                new Shape(
                    String.valueOf(topic.topicId()),
                    topic.partitions().stream()
                        .map(TopicPartitionInfo::partition)
                        .map(number -> new TopicPartition(name, number))
                        .toList()));
  }

  /** The offsets of the first records that are still there. */
  CompletableFuture<Map<Integer, Long>> beginnings(Shape shape) {
    return offsets(shape, OffsetSpec.earliest());
  }

  /** A transaction that is still open comes after them. */
  CompletableFuture<Ends> ends(Shape shape) {
    return offsets(shape, OffsetSpec.latest()).thenApply(offsets -> new Ends(shape.id(), offsets));
  }

  private CompletableFuture<Map<Integer, Long>> offsets(Shape shape, OffsetSpec which) {
    return explained(
            admin
                .listOffsets(
                    Maps.toMap(shape.partitions(), partition -> which),
                    new ListOffsetsOptions(IsolationLevel.READ_COMMITTED)
                        .timeoutMs(PATIENCE_MILLIS))
                .all())
        .thenApply(
            found ->
                found.entrySet().stream()
                    .collect(
                        Collectors.toMap(
                            offset -> offset.getKey().partition(),
                            offset -> offset.getValue().offset())));
  }

  private <T> CompletableFuture<T> explained(KafkaFuture<T> call) {
    CompletableFuture<T> result = new CompletableFuture<>();
    KafkaFuture<T> unused =
        call.whenComplete(
            (value, failure) -> {
              if (failure == null) {
                result.complete(value);
              } else {
                result.completeExceptionally(explain(failure));
              }
            });
    return result;
  }

  private WindrowException explain(Throwable failure) {
    List<Throwable> causes = Throwables.getCausalChain(failure);
    if (causes.stream().anyMatch(UnknownTopicOrPartitionException.class::isInstance)) {
      return new WindrowException(ErrorCode.NOT_FOUND, "there is no topic \"" + name + "\"");
    }
    return new WindrowException(
        ErrorCode.UNAVAILABLE,
        causes.stream().anyMatch(TimeoutException.class::isInstance)
            ? "Kafka at " + servers + " does not answer for topic \"" + name + "\""
            : String.valueOf(Throwables.getRootCause(failure).getMessage()));
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
