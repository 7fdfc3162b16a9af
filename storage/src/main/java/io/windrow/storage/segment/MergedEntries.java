package io.windrow.storage.segment;

import com.google.common.collect.Comparators;
import io.windrow.core.timeline.Place;
import java.util.List;

/**
 * A key's entries in several layers as one sequence of places, in either direction. At each place
 * it shows the entry of the newest layer.
 */
final class MergedEntries {
  /** The oldest layer comes first. */
  private final Layer.Cursor[] layers;

  private final boolean[] live;
  private boolean forward;
  private Layer.Cursor current;
  private long time;
  private long arrival;
  private int sharing;

  /** There is at least one layer. */
  MergedEntries(List<? extends Layer.Cursor> layers) {
    this.layers = layers.toArray(new Layer.Cursor[0]);
    live = new boolean[layers.size()];
    current = layers.get(0);
  }

  /** Moves to the first place at or after this one, or else to the last at or before it. */
  boolean seek(long wantedTime, long wantedArrival, boolean forwards) {
    forward = forwards;
    for (int i = 0; i < layers.length; i++) {
      live[i] =
          forwards
              ? layers[i].seekAtOrAfter(wantedTime, wantedArrival)
              : layers[i].seekAtOrBefore(wantedTime, wantedArrival);
    }
    return pick();
  }

  boolean step(boolean forwards) {
    if (forwards != forward) {
      return seek(time, forwards ? arrival + 1 : arrival - 1, forwards);
    }
    for (int i = 0; i < layers.length; i++) {
      Layer.Cursor layer = layers[i];
      if (live[i] && layer.arrival() == arrival && layer.time() == time) {
        live[i] = forwards ? layer.next() : layer.previous();
      }
    }
    return pick();
  }

  private boolean pick() {
    sharing = 0;
    for (int i = 0; i < layers.length; i++) {
      if (live[i]) {
        long layerTime = layers[i].time();
        long layerArrival = layers[i].arrival();
        int order = Place.compare(layerTime, layerArrival, time, arrival);
        if (sharing == 0 || order == 0 || order < 0 == forward) {
          sharing = order == 0 ? sharing + 1 : 1;
          current = layers[i];
          time = layerTime;
          arrival = layerArrival;
        }
      }
    }
    return sharing > 0;
  }

  Layer.Cursor entry() {
    return current;
  }

  long time() {
    return time;
  }

  long arrival() {
    return arrival;
  }

  /** Whether the entries at this place are as many rows as tombstones, and so come to nothing. */
  boolean cancels() {
    return sharing % 2 == 0;
  }

  /** A place from which on there are no more than so many entries, found without decoding any. */
  Place boundOfNewest(long entries) {
    Place bound = Place.FIRST;
    for (Layer.Cursor layer : layers) {
      bound = Comparators.max(bound, layer.boundOfNewest(entries / layers.length));
    }
    return bound;
  }
}
