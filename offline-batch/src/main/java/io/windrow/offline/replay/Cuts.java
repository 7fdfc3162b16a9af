package io.windrow.offline.replay;

import com.google.common.collect.Maps;
import io.windrow.core.row.Key;
import io.windrow.offline.spill.Scratch;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/**
 * How an oversized partition is cut into piles, from a sample of its records. A heavy key is cut at
 * quantiles of time, and where times tie, by the order of the blocks, unless tied rows have yet to
 * be sorted. The other keys are spread by a second hash.
 */
final class Cuts {
  private static final int LEAST_SAMPLED_BLOCKS = 64;
  private static final int SAMPLED_BYTES_APART = 512;

  private record Point(long time, int block) {}

  /** Its piles are from {@code firstPile} on, one more than it has cuts. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Heavy(byte[] key, long[] times, int[] blocks, int firstPile) {
    int endPile() {
      return firstPile + times.length + 1;
    }

    private int pileOf(long time, int block) {
      int low = 0;
      int high = times.length;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (times[middle] < time || (times[middle] == time && blocks[middle] <= block)) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return firstPile + low;
    }
  }

  final List<Heavy> heavy = new ArrayList<>();

  /** The piles of the other keys come first. */
  final int lightPiles;

  /** A key with more than {@code heavyBytes} is heavy. Piles come to about {@code pileBytes}. */
  Cuts(List<Scratch.Blob> blocks, long heavyBytes, long pileBytes, boolean cutsTies) {
    long bytes = blocks.stream().mapToLong(Scratch.Blob::length).sum();
    Map<Key, List<Point>> sample =
        sample(blocks, Math.max(LEAST_SAMPLED_BLOCKS, 4 * bytes / pileBytes));
    long bytesPerPoint = bytes / sample.values().stream().mapToLong(List::size).sum();
    Map<Key, List<Point>> heavySample =
        Maps.filterValues(sample, points -> points.size() * bytesPerPoint > heavyBytes);
    long heavyPoints = heavySample.values().stream().mapToLong(List::size).sum();
    lightPiles = (int) (1 + (bytes - heavyPoints * bytesPerPoint) / pileBytes);
    heavySample.forEach(
        (key, points) -> {
          points.sort(Comparator.comparingLong(Point::time).thenComparingInt(Point::block));
          long piles = 1 + points.size() * bytesPerPoint / pileBytes;
          List<Point> cuts =
              LongStream.range(1, piles)
                  .mapToObj(pile -> points.get((int) (pile * points.size() / piles)))
                  .toList();
          heavy.add(
              new Heavy(
                  key.bytes(),
                  cuts.stream().mapToLong(Point::time).toArray(),
                  cuts.stream().mapToInt(cut -> cutsTies ? cut.block() : 0).toArray(),
                  piles()));
        });
  }

  private static Map<Key, List<Point>> sample(List<Scratch.Blob> blocks, long wanted) {
    Map<Key, List<Point>> sample = new HashMap<>();
    int step = (int) Math.max(1, blocks.size() / wanted);
    SplittableRandom random =
        new SplittableRandom(blocks.size()); // a fixed stride could fall in step with the keys
    for (int number = 0; number < blocks.size(); number += step) {
      byte[] block = blocks.get(number).read();
      for (int at = 0, next = 0; at < block.length; at = Records.end(block, at)) {
        if (at >= next) {
          next = at + random.nextInt(2 * SAMPLED_BYTES_APART);
          sample
              .computeIfAbsent(
                  new Key(Arrays.copyOfRange(block, Records.keyAt(at), Records.rowAt(block, at))),
                  unused -> new ArrayList<>())
              .add(new Point(Records.time(block, at), number));
        }
      }
    }
    return sample;
  }

  int piles() {
    return heavy.isEmpty() ? lightPiles : heavy.get(heavy.size() - 1).endPile();
  }

  /** The records of the block with this number, by pile. */
  Buckets sort(byte[] block, int number) {
    IntArrayList starts = IntArrayList.of(0);
    IntArrayList pileOf = new IntArrayList();
    for (int at = 0; at < block.length; starts.add(at)) {
      pileOf.add(pileOf(block, at, number));
      at = Records.end(block, at);
    }
    return Buckets.sort(block, starts.elements(), pileOf.elements(), pileOf.size(), piles());
  }

  private int pileOf(byte[] block, int at, int number) {
    int from = Records.keyAt(at);
    int to = Records.rowAt(block, at);
    for (int i = 0; i < heavy.size(); i++) {
      Heavy key = heavy.get(i);
      if (Arrays.equals(block, from, to, key.key(), 0, key.key().length)) {
        return key.pileOf(Records.time(block, at), number);
      }
    }
    return Math.floorMod(HashCommon.murmurHash3(Key.hash(block, from, to - from)), lightPiles);
  }
}
