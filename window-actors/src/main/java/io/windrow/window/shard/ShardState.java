package io.windrow.window.shard;

import io.windrow.core.error.Formats;
import io.windrow.core.error.Limits;
import io.windrow.storage.snapshot.Checksums;
import io.windrow.storage.snapshot.Shelf;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcel;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.UUID;
import java.util.stream.LongStream;

/** Everything that a shard's events add up to. The binlog is its one writer. */
public final class ShardState {
  private static final int SNAPSHOT_FORMAT = 2;

  /** A message is sent again within a second of a move, so few writes come between. */
  private static final int MOST_ATTEMPTS = 4_096;

  private static final int MOST_ATTEMPTS_OF_ALL = 1 << 20;

  private final int shard;
  private final ShardContext context;
  private final Indexes indexes;
  private final Set<UUID> idempotencyKeys = new LinkedHashSet<>();
  private final LongLinkedOpenHashSet attempts = new LongLinkedOpenHashSet();
  private final long[] received;
  private final Outbox outbox = new Outbox();
  private final Receipts receipts;
  private final Offsets offsets = new Offsets();
  private final Unfiled unfiled = new Unfiled();
  private long offset;

  public ShardState(int shard, ShardContext context) {
    this.shard = shard;
    this.context = context;
    indexes = new Indexes(shard, context);
    received = new long[context.shards()];
    receipts = new Receipts(context.shards());
  }

  public int shard() {
    return shard;
  }

  public ShardContext context() {
    return context;
  }

  public Indexes indexes() {
    return indexes;
  }

  /** The offset of the last event that was applied. */
  public long offset() {
    return offset;
  }

  /** Up to which of its offsets the entries of another shard are applied here. */
  public long received(int source) {
    return received[source];
  }

  public boolean hasSeen(UUID idempotencyKey) {
    return idempotencyKeys.contains(idempotencyKey);
  }

  public boolean hasSeen(long attempt) {
    return attempts.contains(attempt);
  }

  public Outbox outbox() {
    return outbox;
  }

  public Receipts receipts() {
    return receipts;
  }

  public Offsets offsets() {
    return offsets;
  }

  public Unfiled unfiled() {
    return unfiled;
  }

  public void apply(long eventOffset, Written event) {
    Formats.check("the binlog of shard " + shard, event.format(), Written.FORMAT);
    offset = eventOffset;
    event.received().forEach(mark -> received[mark.shard()] = mark.offset());
    event.confirmed().forEach(mark -> outbox.confirm(mark.shard(), mark.offset()));
    event.idempotencyKeys().forEach(this::remember);
    event.attempts().forEach(this::rememberAttempt);
    for (Parcel parcel : event.parcels()) {
      if (parcel.shard() == shard) {
        indexes.apply(
            eventOffset,
            event.epochMillis() != 0 ? event.epochMillis() : context.clock().millis(),
            new Entries(parcel.entries()),
            this::applyAside);
      } else {
        outbox.add(parcel.shard(), new BinlogMessage.Forwarded(eventOffset, parcel.entries()));
      }
    }
  }

  private void applyAside(Entries entry) {
    switch (entry.kind()) {
      case RECEIPT -> receipts.add(entry.key().bytes());
      case OFFSET -> offsets.add(entry.indexId(), entry.key().bytes());
      case KEEP -> unfiled.add(offset, entry);
      default -> unfiled.filed(entry.time());
    }
  }

  private void rememberAttempt(long attempt) {
    attempts.add(attempt);
    if (attempts.size() > Math.min(MOST_ATTEMPTS, MOST_ATTEMPTS_OF_ALL / context.shards())) {
      attempts.removeFirstLong();
    }
  }

  private void remember(UUID idempotencyKey) {
    idempotencyKeys.add(idempotencyKey);
    if (idempotencyKeys.size() > Limits.idempotencyKeysPerShard(context.shards())) {
      idempotencyKeys.remove(idempotencyKeys.iterator().next());
    }
  }

  /**
   * The state as of {@link #offset}. No row is copied. {@code reclaims} asks it to hold no removed
   * rows.
   */
  public Snapshot capture(boolean reclaims) {
    SnapshotWriter out = new SnapshotWriter();
    LongStream.concat(
            LongStream.of(SNAPSHOT_FORMAT, offset, indexes.highestArrival()),
            Arrays.stream(received))
        .forEach(out::putLong);
    outbox.save(out);
    out.putLong(idempotencyKeys.size());
    idempotencyKeys.forEach(
        key ->
            LongStream.of(key.getMostSignificantBits(), key.getLeastSignificantBits())
                .forEach(out::putLong));
    out.putLong(attempts.size());
    attempts.forEach((long attempt) -> out.putLong(attempt));
    receipts.save(out);
    offsets.save(out, context.catalog().get());
    unfiled.save(out);
    return new Snapshot(offset, out, indexes.capture(reclaims));
  }

  /**
   * Reads a snapshot of any format, given the chunks of its stream. Those of format 1 have its rows
   * too.
   */
  public void restore(Iterator<byte[]> chunks, Shelf shelf) {
    SnapshotReader in = new SnapshotReader(Snapshot.name(shard), chunks);
    int format = (int) in.getLong();
    Formats.check(Snapshot.name(shard), format, SNAPSHOT_FORMAT);
    offset = in.getLong();
    long highestArrival = in.getLong();
    Arrays.setAll(received, source -> in.getLong());
    outbox.restore(in);
    for (long left = in.getLong(); left > 0; left--) {
      remember(new UUID(in.getLong(), in.getLong()));
    }
    for (long left = in.getLong(); left > 0; left--) {
      rememberAttempt(in.getLong());
    }
    if (format == 1) {
      FirstFormat.restore(in, indexes);
      chunks.forEachRemaining(
          chunk -> FirstFormat.restoreRows(Checksums.open(Snapshot.name(shard), chunk), indexes));
    } else {
      receipts.restore(in);
      offsets.restore(in);
      unfiled.restore(in);
      Snapshot.restore(in, shelf, indexes);
    }
    indexes.restored(highestArrival);
  }

  /** The binlog has stopped, so no write reaches this any more. */
  public void close() {
    indexes.close();
  }
}
