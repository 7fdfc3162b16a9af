package io.windrow.storage.segment;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys of several layers as one sequence. */
final class MergedKeys<K extends Layer.Keys> {
  private final List<K> layers;
  private final List<K> holders = new ArrayList<>();
  private @Nullable HashedKey following;

  /** The oldest layer comes first. */
  MergedKeys(List<K> layers) {
    this.layers = layers;
  }

  /** The least key that any layer is at, or null if all have ended. It moves none of them. */
  @Nullable HashedKey least() {
    HashedKey least = null;
    following = null;
    holders.clear();
    for (K layer : layers) {
      HashedKey key = layer.key();
      if (key == null) {
        continue;
      }
      int order = least == null ? -1 : key.compareTo(least);
      if (order < 0) {
        holders.clear();
        following = least;
        least = key;
      } else if (order > 0 && (following == null || key.compareTo(following) < 0)) {
        following = key;
      }
      if (order <= 0) {
        holders.add(layer);
      }
    }
    return least;
  }

  /** The layers that are at that key. */
  List<K> holders() {
    return holders;
  }

  /** The least key that the other layers are at. */
  @Nullable HashedKey following() {
    return following;
  }

  MergedEntries entries() {
    List<Layer.Cursor> cursors = new ArrayList<>(holders.size());
    holders.forEach(layer -> cursors.add(layer.entries()));
    return new MergedEntries(cursors);
  }

  void nextKey() {
    holders.forEach(Layer.Keys::nextKey);
  }
}
