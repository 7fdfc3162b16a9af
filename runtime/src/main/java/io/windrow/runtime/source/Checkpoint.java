package io.windrow.runtime.source;

import com.google.common.base.Splitter;
import io.windrow.core.error.Formats;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/**
 * How far one partition is stored. The records before {@code next} are. Those from there to {@code
 * end} are a batch that may be stored in part. Whoever finds that repeats the very same write,
 * which the binlogs know and skip.
 *
 * @param topicId tells the topic from an earlier one of its name
 * @param firstStamp the arrival of the batch's first row
 * @param newestTime Kafka's timestamp of the newest record that is stored, or 0
 */
record Checkpoint(String topicId, long next, long end, long firstStamp, long newestTime) {
  private static final int FORMAT = 1;

  static Checkpoint at(String topicId, long next) {
    return new Checkpoint(topicId, next, next, 0, 0);
  }

  /**
   * 0.1.0 kept it in Kafka. The metadata of a batch is its version, its end and its first stamp.
   */
  static Checkpoint of(String topicId, OffsetAndMetadata committed) {
    if (committed.metadata().isEmpty()) {
      return at(topicId, committed.offset());
    }
    List<Long> parts =
        Splitter.on(' ').splitToStream(committed.metadata()).map(Long::valueOf).toList();
    Formats.check("the offset in Kafka", parts.get(0).intValue(), FORMAT);
    return at(topicId, committed.offset()).withBatch(parts.get(1), parts.get(2));
  }

  boolean hasBatch() {
    return end > next;
  }

  Checkpoint withBatch(long until, long stamp) {
    return new Checkpoint(topicId, next, until, stamp, newestTime);
  }

  Checkpoint storedUpTo(long offset, long time) {
    return new Checkpoint(topicId, offset, offset, 0, Math.max(newestTime, time));
  }

  /**
   * The part of the batch's idempotency key that tells it from the partition's others. It cannot
   * change.
   */
  String batchName() {
    return "1 " + end + " " + firstStamp;
  }

  byte[] encode() {
    ByteSink out = new ByteSink(64);
    out.putByte(FORMAT);
    out.putText(topicId);
    LongStream.of(next, end, firstStamp, newestTime).forEach(out::putLong);
    return out.toArray();
  }

  static Checkpoint decode(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    Formats.check("the offset of a source", in.getByte(), FORMAT);
    return new Checkpoint(in.getText(), in.getLong(), in.getLong(), in.getLong(), in.getLong());
  }
}
