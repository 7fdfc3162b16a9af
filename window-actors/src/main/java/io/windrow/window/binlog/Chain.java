package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.shard.Written;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Picks the events that count from what a journal replays, and cuts large events for it.
 *
 * <p>A write can reach Cassandra after its writer has given up on it, or has been replaced. A
 * writer has one write in flight, and starts with a {@link Fence}, so such a write can only take a
 * fence's place. Each event names the one before it, so an event that no later one builds on is
 * left out. It was never acknowledged, forwarded or read.
 */
final class Chain {
  /** Cassandra takes no write over 16 MB, and replays many events at a time. */
  static final int PIECE_BYTES = 2 << 20;

  /** Fills the place that an earlier writer may still write to. */
  record Fence(int format) implements Cbor {}

  /** A part of the parcels of the next event, which counts only if that follows. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Piece(int number, byte[] bytes) implements Cbor {}

  private final BiConsumer<Long, Written> apply;
  private final ByteSink pieces = new ByteSink(0);
  private int pieceCount;
  private long head;

  /** The events that follow the head, of which one will count. */
  private final NavigableMap<Long, Written> tips = new TreeMap<>();

  /** {@code head} is the offset of the snapshot, or 0. */
  Chain(long head, BiConsumer<Long, Written> apply) {
    this.head = head;
    this.apply = apply;
  }

  /** What to persist for an event, one after another. */
  static List<Cbor> cut(Written event) {
    if (event.bytes() <= PIECE_BYTES) {
      return List.of(event);
    }
    ByteSink all = new ByteSink(Math.toIntExact(event.bytes()));
    for (Parcel parcel : event.parcels()) {
      all.putByte(parcel.shard());
      all.putSized(parcel.entries());
    }
    List<Cbor> parts = new ArrayList<>();
    for (int from = 0; from < all.size(); from += PIECE_BYTES) {
      parts.add(
          new Piece(
              parts.size(),
              Arrays.copyOfRange(all.data(), from, Math.min(all.size(), from + PIECE_BYTES))));
    }
    parts.add(event.with(List.of(), parts.size()));
    return parts;
  }

  void replayed(long offset, Object stored) {
    if (stored instanceof Piece piece) {
      if (piece.number() == 0) {
        pieces.clear();
        pieceCount = 0;
      }
      pieces.put(piece.bytes());
      pieceCount++;
    } else if (stored instanceof Written event) {
      if (tips.containsKey(event.previous())) {
        advanceTo(event.previous());
      }
      if (event.previous() > head || (event.pieces() > 0 && event.pieces() != pieceCount)) {
        throw new WindrowException(
            ErrorCode.STORAGE,
            "the journal lacks what came before offset "
                + offset
                + " of a shard; restore it from a backup");
      }
      if (event.previous() == head) {
        tips.put(offset, event.pieces() == 0 ? event : event.with(parcels(), 0));
      }
    }
  }

  private List<Parcel> parcels() {
    List<Parcel> parcels = new ArrayList<>();
    for (ByteSource in = new ByteSource(pieces.data(), 0, pieces.size()); in.hasMore(); ) {
      parcels.add(new Parcel(in.getByte(), in.getSized()));
    }
    return parcels;
  }

  private void advanceTo(long offset) {
    apply.accept(offset, requireNonNull(tips.get(offset)));
    head = offset;
    tips.clear();
  }

  /** The last event may have been acknowledged, so it counts. */
  void finish() {
    if (!tips.isEmpty()) {
      advanceTo(tips.lastKey());
    }
  }
}
