package io.windrow.core.aggregate.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Commutative;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.error.Limits;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import org.jspecify.annotations.Nullable;

/**
 * About how many different values there are. Each value becomes a code of 32 bits. A few codes are
 * counted, and more are estimated by HyperLogLog, so the result depends on the set of codes alone.
 *
 * <p>A code is the top 26 bits of the value's hash, which begin with its register, and then the
 * rank of the other 38 bits.
 */
public abstract class DistinctSketch implements Commutative {
  /** A set of so many codes is as large as the registers. */
  private static final int MOST_COUNTED = 512;

  private static final int RANK_BITS = 6;
  private static final int RANK_MASK = (1 << RANK_BITS) - 1;

  DistinctSketch() {}

  abstract void addCode(int code);

  public abstract long estimate();

  public final void add(long value) {
    addCode(code(value));
  }

  public final void add(double value) {
    addCode(code(value));
  }

  public final void add(String value) {
    addCode(code(value));
  }

  private static int code(String value) {
    return code(Hashing.farmHashFingerprint64().hashString(value, UTF_8).asLong());
  }

  private static int code(double value) {
    return code(Double.doubleToLongBits(value + 0.0));
  }

  /** The hash is SplitMix64's. Released results depend on it. */
  private static int code(long value) {
    long hash = value + 0x9E3779B97F4A7C15L;
    hash = (hash ^ (hash >>> 30)) * 0xBF58476D1CE4E5B9L;
    hash = (hash ^ (hash >>> 27)) * 0x94D049BB133111EBL;
    hash ^= hash >>> 31;
    int rank = 1 + Long.numberOfTrailingZeros(hash | (1L << (Integer.SIZE + RANK_BITS)));
    return ((int) (hash >>> Integer.SIZE) & ~RANK_MASK) | rank;
  }

  private static int register(int code) {
    return code >>> (Integer.SIZE - Registers.INDEX_BITS);
  }

  private static int rank(int code) {
    return code & RANK_MASK;
  }

  /** For a run that only grows: it gives up its codes for the registers once they are many. */
  public static final class Growing extends DistinctSketch implements Mergeable {
    private IntOpenHashSet codes = new IntOpenHashSet(2);
    private @Nullable Registers registers;

    @Override
    void addCode(int code) {
      if (registers != null) {
        registers.raise(register(code), rank(code));
      } else if (codes.add(code) && codes.size() > MOST_COUNTED) {
        registers = toRegisters();
      }
    }

    private Registers toRegisters() {
      Registers made = new Registers();
      codes.forEach((int code) -> made.raise(register(code), rank(code)));
      codes = new IntOpenHashSet(2);
      return made;
    }

    @Override
    public long estimate() {
      return registers == null ? codes.size() : Math.max(MOST_COUNTED + 1, registers.estimate());
    }

    @Override
    public void reset() {
      codes.clear();
      registers = null;
    }

    @Override
    public void merge(Accumulator later) {
      Growing other = (Growing) later;
      if (other.registers == null) {
        other.codes.forEach((int code) -> addCode(code));
      } else {
        registers = registers == null ? toRegisters() : registers;
        registers.raise(other.registers);
      }
    }

    @Override
    public long footprint() {
      return 112 + (registers == null ? 8L * codes.size() : registers.footprint());
    }
  }

  /**
   * For a frame that moves: it counts the rows of every code, so that a register can fall again.
   */
  public static final class Sliding extends DistinctSketch implements Retractable {
    private Int2IntOpenHashMap rowsByCode = new Int2IntOpenHashMap(4);

    /** Kept up only once a result has needed it. */
    private @Nullable FallingRegisters falling;

    @Override
    void addCode(int code) {
      if (rowsByCode.addTo(code, 1) == 0) {
        Limits.checkAggregate(rowsByCode.size());
        if (falling != null) {
          falling.change(code, 1);
        }
      }
    }

    public void remove(long value) {
      removeCode(code(value));
    }

    public void remove(double value) {
      removeCode(code(value));
    }

    public void remove(String value) {
      removeCode(code(value));
    }

    private void removeCode(int code) {
      if (rowsByCode.addTo(code, -1) == 1) {
        rowsByCode.remove(code);
        if (falling != null) {
          falling.change(code, -1);
        }
      }
    }

    @Override
    public long estimate() {
      if (rowsByCode.size() <= MOST_COUNTED) {
        return rowsByCode.size();
      }
      if (falling == null) {
        FallingRegisters made = new FallingRegisters();
        rowsByCode.keySet().forEach((int code) -> made.change(code, 1));
        falling = made;
      }
      return Math.max(MOST_COUNTED + 1, falling.registers.estimate());
    }

    @Override
    public void reset() {
      rowsByCode = rowsByCode.isEmpty() ? rowsByCode : new Int2IntOpenHashMap(4);
      falling = null;
    }
  }

  /** Registers that know how many codes they hold of each rank. */
  private static final class FallingRegisters {
    final Registers registers = new Registers();
    private final Int2IntOpenHashMap codesBySlot = new Int2IntOpenHashMap();

    void change(int code, int by) {
      int register = register(code);
      int firstSlot = register << RANK_BITS;
      int left = codesBySlot.addTo(firstSlot + rank(code), by) + by;
      if (left > 0) {
        registers.raise(register, rank(code));
        return;
      }
      codesBySlot.remove(firstSlot + rank(code));
      int rank = registers.get(register);
      while (rank > 0 && !codesBySlot.containsKey(firstSlot + rank)) {
        rank--;
      }
      registers.set(register, rank);
    }
  }
}
