package io.windrow.window.binlog;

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
import org.jspecify.annotations.Nullable;

/**
 * Cuts a large event into pieces for a journal, and puts it together again. An instance reads one
 * replay.
 */
public final class Pieces {
  /** Cassandra repairs a page of records with one write, and takes none over 16 MB. */
  static final int PIECE_BYTES = 384 << 10;

  /** A part of the parcels of the next event, which counts only if that follows. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Piece(int number, byte[] bytes) implements Cbor {}

  private final ByteSink pieces = new ByteSink(0);
  private int pieceCount;

  /** What to persist for an event, one after another. */
  public static List<Cbor> cut(Written event) {
    if (event.bytes() <= PIECE_BYTES) {
      return List.of(event);
    }
    ByteSink all = new ByteSink(Math.toIntExact(event.bytes()));
    for (Parcel parcel : event.parcels()) {
      all.putVarLong(parcel.shard());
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

  /** The event that this record completes, or null. */
  public @Nullable Written take(Object stored) {
    if (stored instanceof Piece piece) {
      if (piece.number() == 0) {
        pieces.clear();
        pieceCount = 0;
      }
      pieces.put(piece.bytes());
      pieceCount++;
    }
    if (!(stored instanceof Written event)) {
      return null;
    }
    if (event.pieces() > 0 && event.pieces() != pieceCount) {
      throw new WindrowException(
          ErrorCode.STORAGE, "the journal lacks a piece of an event; restore it from a backup");
    }
    return event.pieces() == 0 ? event : event.with(parcels(), 0);
  }

  private List<Parcel> parcels() {
    List<Parcel> parcels = new ArrayList<>();
    for (ByteSource in = new ByteSource(pieces.data(), 0, pieces.size()); in.hasMore(); ) {
      parcels.add(new Parcel(in.getVarInt(), in.getSized()));
    }
    return parcels;
  }
}
