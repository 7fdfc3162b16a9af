package io.windrow.core.aggregate.state;

/**
 * The registers of a HyperLogLog, each with the greatest rank that it has been given. Their
 * histogram is kept up, so that an estimate does not read them.
 */
final class Registers {
  /** 4,096 registers have a standard error of 1.6%. */
  static final int INDEX_BITS = 12;

  static final int COUNT = 1 << INDEX_BITS;

  private final byte[] ranks = new byte[COUNT];
  private final int[] histogram = new int[Long.SIZE];

  Registers() {
    histogram[0] = COUNT;
  }

  int get(int register) {
    return ranks[register];
  }

  void set(int register, int rank) {
    histogram[ranks[register]]--;
    histogram[rank]++;
    ranks[register] = (byte) rank;
  }

  void raise(int register, int rank) {
    if (rank > ranks[register]) {
      set(register, rank);
    }
  }

  void raise(Registers other) {
    for (int register = 0; register < COUNT; register++) {
      raise(register, other.ranks[register]);
    }
  }

  /** Ertl's estimator, which needs no table of biases. Some register must be above 0. */
  long estimate() {
    double sum = 0;
    for (int rank = histogram.length - 1; rank > 0; rank--) {
      sum = (sum + histogram[rank]) / 2;
    }
    sum += COUNT * sigma(histogram[0] / (double) COUNT);
    return Math.round(COUNT / (2 * StrictMath.log(2)) * COUNT / sum);
  }

  /** What the empty registers add, for their share of all. */
  private static double sigma(double share) {
    double sum = share;
    double power = share;
    for (double factor = 1; power > 0 && factor < COUNT * 64; factor *= 2) {
      power *= power;
      sum += power * factor;
    }
    return sum;
  }

  long footprint() {
    return 56 + COUNT + (long) Integer.BYTES * histogram.length;
  }
}
