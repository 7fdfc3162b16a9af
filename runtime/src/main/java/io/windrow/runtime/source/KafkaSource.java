package io.windrow.runtime.source;

import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.windrow.core.catalog.Item;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.serving.Ingest;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.window.transfer.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One node's thread for a source. It starts a {@link Reading} again after any failure, and keeps
 * the source's status.
 */
public final class KafkaSource {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaSource.class);
  private static final Duration RETRY_AFTER = Duration.ofSeconds(2);
  private static final Duration PATIENCE = Duration.ofSeconds(15);
  private static final long MEASURE_NANOS = Duration.ofSeconds(1).toNanos();

  private final SourceDefinition definition;
  private final Map<String, String> settings;
  private final RecordFormat format;
  private final RejectedRecords rejects;
  private final OnlineStore store;
  private final Ingest ingest;
  private final Metrics.Source meters;
  private final Thread thread = new Thread(this::run, "windrow-source");
  private final CompletableFuture<Void> stopping = new CompletableFuture<>();
  private volatile @Nullable Topic topic;
  private volatile @Nullable KafkaConsumer<byte[], byte[]> consumer;
  private volatile SourceStatus status = SourceStatus.NEW;

  KafkaSource(
      SourceDefinition definition,
      Map<String, String> settings,
      Path rejectsFile,
      OnlineStore store,
      Ingest ingest,
      Metrics metrics) {
    this.definition = definition;
    this.settings = settings;
    this.store = store;
    this.ingest = ingest;
    format = RecordFormat.of(definition, settings);
    rejects = new RejectedRecords(rejectsFile);
    meters =
        metrics.source(
            definition.name(),
            () -> status.state() == SourceStatus.State.RUNNING,
            () -> status.lag(),
            () -> status.ageMillis());
  }

  KafkaSource start() {
    thread.setDaemon(true);
    thread.start();
    return this;
  }

  void stop() {
    stopping.complete(null);
    Optional.ofNullable(topic).ifPresent(Topic::close);
    Optional.ofNullable(consumer).ifPresent(KafkaConsumer::wakeup);
    Uninterruptibles.joinUninterruptibly(thread, PATIENCE);
    meters.close();
  }

  private void run() {
    do {
      try (Topic asked = new Topic(definition, settings)) {
        topic = asked;
        read(asked, Waiting.join(asked.shape()));
      } catch (RuntimeException | IOException e) {
        report(
            SourceStatus.State.FAILING,
            Objects.toString(Throwables.getRootCause(e).getMessage(), e.toString()),
            null);
      }
    } while (!Waiting.endsWithin(stopping, RETRY_AFTER));
  }

  private void read(Topic asked, Topic.Shape shape) throws IOException {
    KafkaConsumer<byte[], byte[]> kafka =
        new KafkaConsumer<>(
            definition.consumerSettings(settings),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer());
    consumer = kafka;
    try {
      watch(
          new Reading(
              definition,
              kafka,
              asked,
              shape.id(),
              start(kafka, asked, shape),
              store.writes(),
              new Reading.Sink() {
                @Override
                public CompletableFuture<Void> store(Batch batch) {
                  return batch.store(
                      definition,
                      store.catalog().current().table(definition.tableId()),
                      format,
                      ingest,
                      store.writes());
                }

                @Override
                public Checkpoint finish(Batch batch) throws IOException {
                  return batch.finish(rejects, meters);
                }
              }));
    } finally {
      kafka.close(CloseOptions.timeout(RETRY_AFTER));
    }
  }

  /** A partition without a leader fails the measuring, and the others are read all the same. */
  private void watch(Reading reading) throws IOException {
    CompletableFuture<Backlog> measuring = reading.measure();
    long askedAt = System.nanoTime();
    Backlog backlog = null;
    String failure = null;
    while (!stopping.isDone()) {
      reading.step();
      if (measuring.isDone()) {
        try {
          backlog = Waiting.join(measuring);
          failure = null;
        } catch (WindrowException e) {
          backlog = null;
          failure = e.getMessage();
        }
        if (backlog != null) {
          reading.requireTopic(backlog.topicId());
        }
        if (System.nanoTime() - askedAt > MEASURE_NANOS) {
          measuring = reading.measure();
          askedAt = System.nanoTime();
        }
      }
      String obstacle = reading.obstacle();
      report(
          obstacle != null
              ? SourceStatus.State.BLOCKED
              : failure != null ? SourceStatus.State.FAILING : SourceStatus.State.RUNNING,
          obstacle != null ? obstacle : failure,
          backlog);
    }
  }

  /**
   * CREATE SOURCE has fixed where the source starts, unless Kafka did not answer it, or it was that
   * of 0.1.0. Then the first node that gets here does. A group with offsets has started before, so
   * its other partitions are new.
   */
  private Ends start(KafkaConsumer<byte[], byte[]> kafka, Topic asked, Topic.Shape shape) {
    Optional<Ends> fixed = definition.start();
    if (fixed.isPresent()) {
      return fixed.get();
    }
    Ends now =
        kafka.committed(Set.copyOf(shape.partitions())).values().stream().anyMatch(Objects::nonNull)
            ? Ends.NONE
            : Waiting.join(asked.ends(shape));
    return store
        .catalog()
        .changeAndGet(
            edit -> {
              SourceDefinition current =
                  new SourceDefinition(
                      edit.base()
                          .findItem(Item.Kind.SOURCE, definition.name())
                          .filter(item -> item.id() == definition.item().id())
                          .orElseThrow(
                              () ->
                                  new WindrowException(
                                      ErrorCode.NOT_FOUND, "the source was dropped")));
              if (current.start().isEmpty()) {
                edit.putItem(Item.Kind.SOURCE, current.name(), current.startingAt(now));
              }
              return current.start().orElse(now);
            });
  }

  private void report(SourceStatus.State state, @Nullable String error, @Nullable Backlog backlog) {
    SourceStatus last = status;
    if (error != null && state != last.state() && !stopping.isDone()) {
      LOG.warn(
          "Source {} is {}, and keeps trying: {}",
          definition.name(),
          Ascii.toLowerCase(state.name()),
          error);
    }
    status =
        new SourceStatus(
            state,
            error,
            backlog == null ? null : backlog.records(),
            backlog == null ? last.newestTime() : backlog.newestTime());
  }

  public SourceDefinition definition() {
    return definition;
  }

  /** How many rows this node has stored since it started. */
  public long rows() {
    return meters.rows();
  }

  public long rejected() {
    return meters.rejected();
  }

  public Path rejectsFile() {
    return rejects.file();
  }

  public SourceStatus status() {
    return status;
  }
}
