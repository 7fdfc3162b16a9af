package io.windrow.offline.replay;

import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.Pile;
import io.windrow.offline.spill.Scratch;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns the partitions of an exchange into tasks, none of which holds up the others or outgrows
 * memory.
 */
final class Partitions {
  /** Below this, sharing a partition among threads gains less than it costs. */
  private static final long LEAST_SHARED_BYTES = 1 << 20;

  /** A pile of this size is sorted within a core's cache. */
  private static final long PILE_BYTES = 1 << 20;

  /** Each pile has an open block, so a very large partition gets larger piles rather than more. */
  private static final long MOST_PILES = 1 << 10;

  private static final int BLOCKS_PER_TASK = 4;

  private final Workers workers;
  private final Scratch scratch;
  private final Replay.Skew skew;

  Partitions(Workers workers, Scratch scratch, Replay.Skew skew) {
    this.workers = workers;
    this.scratch = scratch;
    this.skew = skew;
  }

  /** Heavy keys stay on this node. */
  void addTasks(Exchange exchange, int step, KeyWork work, Stitcher results, Farm farm) {
    long total = exchange.partitions().stream().mapToLong(Pile::bytes).sum();
    long fits = Math.max(1 << 10, scratch.budget().total() / (4L * workers.threads()));
    long most = Math.min(fits, Math.max(LEAST_SHARED_BYTES, total / (2L * workers.threads())));

    List<Pile> light = new ArrayList<>();
    for (Pile partition : exchange.partitions()) {
      if (skew == Replay.Skew.IGNORE || partition.bytes() <= most) {
        light.add(partition);
        continue;
      }
      long pileBytes = Math.min(most / 2, Math.max(PILE_BYTES, partition.bytes() / MOST_PILES));
      List<Scratch.Blob> blocks = partition.takeBlocks();
      Cuts cuts = new Cuts(blocks, most / 2, pileBytes, work.tieOrder() == null);
      List<Pile> piles = cut(blocks, cuts);
      light.addAll(piles.subList(0, cuts.lightPiles));
      for (Cuts.Heavy key : cuts.heavy) {
        work.forHeavyKey(
                new HeavyKey(piles.subList(key.firstPile(), key.endPile()), work, scratch, workers),
                workers)
            .forEach(task -> farm.add(task, results));
      }
    }
    light.forEach(pile -> farm.add(new Farm.Part(step, work, pile, results)));
  }

  private List<Pile> cut(List<Scratch.Blob> blocks, Cuts cuts) {
    List<Pile> piles = Stream.generate(() -> new Pile(scratch)).limit(cuts.piles()).toList();
    try (Workers.Sequence<List<Buckets>> sorted =
        workers.sequence(some -> some.forEach(buckets -> buckets.appendTo(piles::get)))) {
      for (int first = 0; first < blocks.size(); first += BLOCKS_PER_TASK) {
        IntStream numbers =
            IntStream.range(first, Math.min(blocks.size(), first + BLOCKS_PER_TASK));
        sorted.submit(
            () ->
                numbers.mapToObj(number -> cuts.sort(blocks.get(number).take(), number)).toList());
      }
      sorted.finish();
    }
    return piles;
  }
}
