package io.windrow.core.exact;

import com.google.common.math.LongMath;
import java.util.TreeMap;

/**
 * The sum of values that lose half their weight in each half-life.
 *
 * <p>Decaying a running total would round differently for every order of adding and merging. So a
 * value's weight <em>grows</em> with its time, from the start of its block of half-lives, and each
 * block is an exact sum. A reading divides by the weight of its own time, and rounds once.
 */
public final class ExactDecay {
  private static final int BLOCK_HALF_LIVES = 512;

  /** A value in an earlier block weighs less than 2^-1024 of the newest value. */
  private static final int BLOCKS_READ = 3;

  /** A scale beyond this makes any sum zero or infinite. */
  private static final int WIDEST_SCALE = 1 << 16;

  private static final int WEIGHT_BITS = 52;

  private final long halfLife;

  /** Only those that hold a value. */
  private final TreeMap<Long, Block> blocks = new TreeMap<>();

  private static final class Block {
    final FixedPoint finite = new FixedPoint();
    final ExactSum notFinite = new ExactSum();
    long count;
  }

  public ExactDecay(long halfLife) {
    this.halfLife = halfLife;
  }

  /** Adds the value once if {@code sign} is 1, and takes it back if it is -1. */
  public void add(double value, long time, int sign) {
    long halfLives = Math.floorDiv(time, halfLife);
    long number = Math.floorDiv(halfLives, BLOCK_HALF_LIVES);
    Block block = blocks.computeIfAbsent(number, unused -> new Block());
    if (Double.isFinite(value)) {
      long bits = Double.doubleToRawLongBits(value);
      block.finite.addProduct(
          sign * ExactSum.mantissa(bits),
          weight(time),
          ExactSum.exponent(bits) + Math.floorMod(halfLives, BLOCK_HALF_LIVES));
    } else {
      block.notFinite.add(value, sign);
    }
    block.count += sign;
    if (block.count == 0) {
      blocks.remove(number);
    }
  }

  /** How much weight has grown since the last whole half-life: from 1 to 2, in fixed point. */
  private long weight(long time) {
    return (long)
        Math.scalb(
            StrictMath.pow(2, Math.floorMod(time, halfLife) / (double) halfLife), WEIGHT_BITS);
  }

  public void add(ExactDecay other) {
    other.blocks.forEach(
        (number, theirs) -> {
          Block block = blocks.computeIfAbsent(number, unused -> new Block());
          block.finite.add(theirs.finite);
          block.notFinite.add(theirs.notFinite);
          block.count += theirs.count;
        });
  }

  /** Drops the blocks that no reading will reach. Nothing may be taken back afterwards. */
  public void forgetUnread() {
    while (blocks.size() > BLOCKS_READ) {
      blocks.pollFirstEntry();
    }
  }

  public boolean isEmpty() {
    return blocks.isEmpty();
  }

  public void clear() {
    blocks.clear();
  }

  /** The sum as it stands at a time. */
  public double at(long time) {
    if (blocks.isEmpty()) {
      return 0;
    }
    long newest = blocks.lastKey();
    Dyadic sum = Dyadic.of(0);
    double notFinite = 0;
    for (int back = 0; back < BLOCKS_READ; back++) {
      Block block = blocks.get(newest - back);
      if (block != null) {
        sum = sum.plus(Dyadic.of(block.finite).shifted(-back * BLOCK_HALF_LIVES));
        notFinite += block.notFinite.round(false);
      }
    }
    if (!Double.isFinite(notFinite)) {
      return Double.isNaN(notFinite) ? Double.NaN : notFinite;
    }
    long scale =
        LongMath.saturatedSubtract(Math.floorDiv(time, halfLife), newest * BLOCK_HALF_LIVES);
    return sum.over(
        Dyadic.of(weight(time), (int) Math.max(-WIDEST_SCALE, Math.min(WIDEST_SCALE, scale))));
  }

  public long footprint() {
    long bytes = 72;
    for (Block block : blocks.values()) {
      bytes += 88 + block.finite.footprint() + block.notFinite.footprint();
    }
    return bytes;
  }
}
