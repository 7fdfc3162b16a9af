package io.windrow.window.shard;

import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.Parcel;
import java.util.List;
import java.util.UUID;

/**
 * The binlog's one event: all the writes that were waiting. Its sequence number is its offset.
 *
 * @param previous the offset of the event before it
 * @param pieces in how many pieces its parcels were stored before it, or 0 if they are here
 * @param parcels the entries to apply here, and those to forward to other shards; one parcel per
 *     shard
 * @param received for each shard whose forwarded entries are among them, up to which of its offsets
 * @param confirmed for each shard that has confirmed since the last event, up to which offset of
 *     this one
 * @param epochMillis when it was made, so that a replay sees the same rows as expired. It is 0 in
 *     format 1
 */
public record Written(
    int format,
    long previous,
    int pieces,
    List<Parcel> parcels,
    List<Mark> received,
    List<Mark> confirmed,
    List<UUID> idempotencyKeys,
    List<Long> attempts,
    long epochMillis)
    implements Cbor {
  public static final int FORMAT = 2;

  public record Mark(int shard, long offset) {}

  public Written with(List<Parcel> otherParcels, int otherPieces) {
    return new Written(
        format,
        previous,
        otherPieces,
        otherParcels,
        received,
        confirmed,
        idempotencyKeys,
        attempts,
        epochMillis);
  }

  /** Replaying an event costs about as much as a kilobyte of its entries. */
  public long bytes() {
    return 1_024 + parcels.stream().mapToLong(parcel -> parcel.entries().length).sum();
  }
}
