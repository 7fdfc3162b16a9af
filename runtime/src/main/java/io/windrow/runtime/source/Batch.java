package io.windrow.runtime.source;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.serving.Ingest;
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

  CompletableFuture<Void> store(
      SourceDefinition source, Table table, RecordFormat format, Ingest ingest) {
    Function<byte[], byte[]> reader = format.reader(table, checkpoint.batchTime());
    List<byte[]> rows = new ArrayList<>(records.size());
    rejects.clear();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      try {
        rows.add(reader.apply(requireNonNullElse(record.value(), new byte[0])));
      } catch (WindrowException e) {
        if (e.code() == ErrorCode.UNAVAILABLE) {
          throw e;
        }
        rejects.add(new Reject(record, requireNonNull(e.getMessage())));
      }
    }
    return ingest.insert(
        table,
        Page.of(rows),
        source.group() + " " + partition + " " + checkpoint.batchName(),
        checkpoint.firstStamp());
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
