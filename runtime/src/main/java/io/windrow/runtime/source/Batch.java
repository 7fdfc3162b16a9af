package io.windrow.runtime.source;

import static java.util.Objects.requireNonNull;

import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.ArrivalRange;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.serving.Ingest;
import io.windrow.sharding.routing.Arrivals;
import io.windrow.sharding.routing.Writes;
import io.windrow.window.protocol.Proposal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The records of one partition that make one write. It can be tried any number of times. */
final class Batch {
  private record Reject(ConsumerRecord<byte[], byte[]> record, String reason) {}

  private final TopicPartition partition;
  private final Checkpoint checkpoint;
  private final List<ConsumerRecord<byte[], byte[]>> records;
  private final List<Reject> rejects = new ArrayList<>();

  Batch(
      TopicPartition partition,
      Checkpoint checkpoint,
      List<ConsumerRecord<byte[], byte[]>> records) {
    this.partition = partition;
    this.checkpoint = checkpoint;
    this.records = records;
  }

  /** Each try has the same idempotency key, so a binlog that has its part skips it. */
  CompletableFuture<Void> store(
      SourceDefinition source, Table table, RecordFormat format, Ingest ingest, Writes writes) {
    // A row becomes known with the try that stores it, which after a crash is much later than the
    // first.
    long firstStamp =
        table.hasPrimaryKey() || table.stampsKnownAt()
            ? writes.reserve((long) RecordFormat.MOST_CHANGES * records.size() + 1)
            : checkpoint.firstStamp();
    long now = ArrivalRange.millisOf(firstStamp);
    Function<ConsumerRecord<byte[], byte[]>, List<RecordFormat.Change>> reader =
        format.reader(table, now);
    List<RecordFormat.Change> changes = new ArrayList<>(records.size());
    rejects.clear();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      try {
        changes.addAll(reader.apply(record));
      } catch (WindrowException e) {
        if (e.code() == ErrorCode.UNAVAILABLE) {
          throw e;
        }
        rejects.add(new Reject(record, requireNonNull(e.getMessage())));
      }
    }
    String key = source.group() + " " + partition + " " + checkpoint.batchName();
    Page rows =
        Page.of(
            changes.stream()
                .filter(change -> change.kind() != Proposal.Kind.REMOVE)
                .map(RecordFormat.Change::row)
                .toList());
    if (!table.hasPrimaryKey()) {
      return ingest.insert(table, rows, key, firstStamp);
    }
    List<Proposal> proposals = new ArrayList<>(changes.size());
    changes.forEach(
        change ->
            proposals.add(
                new Proposal(
                    change.kind(),
                    Arrivals.after(firstStamp, proposals.size()),
                    now,
                    change.row(),
                    0,
                    change.other())));
    return ingest.propose(table, rows, proposals, key).thenRun(() -> {});
  }

  /** Its rows are stored. It keeps the bad records, and gives the checkpoint after it. */
  Checkpoint finish(RejectedRecords file, Metrics.Source meters) throws IOException {
    rejects.forEach(reject -> file.add(reject.record(), reject.reason()));
    file.sync();
    meters.add(records.size() - rejects.size(), rejects.size());
    return checkpoint.storedUpTo(
        checkpoint.end(), records.stream().mapToLong(ConsumerRecord::timestamp).max().orElse(0));
  }
}
