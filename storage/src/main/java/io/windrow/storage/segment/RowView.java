package io.windrow.storage.segment;

import static java.util.Objects.requireNonNull;

import io.windrow.core.row.Key;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.KeyedRows;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Layers as one reader sees them. It has every row that was there when it was taken, and perhaps
 * later ones. Any thread may use it.
 */
public final class RowView {
  /** The oldest comes first. */
  private final List<Layer> layers;

  private final long floor;
  private final Expiry expiry;

  RowView(List<Layer> layers, long floor, Expiry expiry) {
    this.layers = layers;
    this.floor = floor;
    this.expiry = expiry;
  }

  /** These rows and those of another view, without the ones that arrived before {@code least}. */
  public RowView with(List<RowView> older, long least) {
    List<Layer> all =
        Stream.concat(older.stream(), Stream.of(this))
            .flatMap(view -> view.layers.stream())
            .filter(layer -> layer instanceof Tail || layer.totals().greatestArrival() >= least)
            .toList();
    return new RowView(all, Math.max(floor, least), expiry);
  }

  private @Nullable MergedEntries entries(HashedKey key) {
    List<Layer.Cursor> cursors = new ArrayList<>(layers.size());
    for (Layer layer : layers) {
      Layer.Cursor cursor = layer.open(key);
      if (cursor != null) {
        cursors.add(cursor);
      }
    }
    return cursors.isEmpty() ? null : new MergedEntries(cursors);
  }

  /** The key's rows, or null if no layer has the key. */
  public @Nullable RowCursor open(Key key, Effort effort) {
    MergedEntries entries = entries(HashedKey.of(key));
    return entries == null ? null : new KeyCursor(entries, floor, expiry, effort);
  }

  /** The places of the key's rows that have expired, and are still there. */
  List<Place> expired(HashedKey key, Expiry then) {
    List<Place> places = new ArrayList<>();
    MergedEntries entries = entries(key);
    if (entries != null) {
      Place first = new KeyCursor(entries, floor, then, Effort.UNBOUNDED).firstVisible();
      for (boolean found =
              !first.equals(Place.FIRST) && entries.seek(first.time(), first.arrival(), false);
          found;
          found = entries.step(false)) {
        Place place = new Place(entries.time(), entries.arrival());
        if (!entries.entry().isTombstone() && !place.equals(first)) {
          places.add(place);
        }
      }
    }
    return places;
  }

  /** The keys from this one on, or all of them. */
  public KeyedRows keysFrom(@Nullable Key first) {
    HashedKey from = first == null ? HashedKey.FIRST : HashedKey.of(first);
    MergedKeys<Layer.Keys> keys =
        new MergedKeys<>(layers.stream().map(layer -> layer.keysFrom(from)).toList());
    return new KeyedRows() {
      private @Nullable HashedKey key;

      @Override
      public boolean next() {
        keys.nextKey();
        key = keys.least();
        return key != null;
      }

      @Override
      public Key key() {
        return new Key(requireNonNull(key).bytes());
      }

      @Override
      public RowCursor open() {
        return new KeyCursor(keys.entries(), floor, expiry, Effort.UNBOUNDED);
      }
    };
  }
}
