package io.windrow.core.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.aggregate.state.DistinctSketch;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The contract test has too few values to reach the registers. */
class DistinctSketchTest {
  private static DistinctSketch.Growing of(long from, long to) {
    DistinctSketch.Growing sketch = new DistinctSketch.Growing();
    for (long value = from; value < to; value++) {
      sketch.add(value);
    }
    return sketch;
  }

  @Test
  void fewValuesAreCountedInLittleRoom() {
    assertThat(of(0, 512).estimate()).isEqualTo(512);
    assertThat(of(0, 5).footprint()).isLessThan(200);
  }

  @Test
  void manyValuesAreEstimatedInBoundedRoom() {
    for (long count : new long[] {513, 2_000, 10_000, 30_000, 1_000_000}) {
      DistinctSketch.Growing numbers = of(0, count);
      assertThat(numbers.estimate()).isBetween(count * 95 / 100, count * 105 / 100);
      assertThat(numbers.footprint()).isLessThan(5_000);
    }
    DistinctSketch.Growing texts = new DistinctSketch.Growing();
    IntStream.range(0, 50_000).forEach(i -> texts.add("card " + i));
    assertThat(texts.estimate()).isBetween(47_500L, 52_500L);
  }

  @Test
  void slidingAndMergingAgreeOnBothSidesOfTheSwitchToRegisters() {
    Random random = new Random(3);
    DistinctSketch.Sliding sliding = new DistinctSketch.Sliding();
    long from = 0;
    long to = 0;
    for (int step = 0; step < 300; step++) {
      int size = step % 3 == 0 ? 505 + random.nextInt(15) : random.nextInt(6_000);
      for (long end = Math.max(to + 20, from + size); to < end; to++) {
        sliding.add(to);
      }
      for (; to - from > size; from++) {
        sliding.remove(from);
      }
      long expected = of(from, to).estimate();
      assertThat(sliding.estimate()).isEqualTo(expected);
      long cut = from + random.nextInt(size + 1);
      DistinctSketch.Growing merged = of(cut, to);
      merged.merge(of(from, Math.min(to, cut + 10)));
      assertThat(merged.estimate()).isEqualTo(expected);
    }
  }
}
