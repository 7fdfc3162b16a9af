package io.windrow.offline.spill;

import io.windrow.core.row.ByteSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Records that are appended in runs, and later read back in blocks. No record spans two blocks. */
public final class Pile {
  /** A job has thousands of piles, each with one open block outside the budget. */
  private static final int BLOCK_BYTES = 16 << 10;

  private final Scratch scratch;
  private final List<Scratch.Blob> blocks = new ArrayList<>();
  private ByteSink open = new ByteSink(0);
  private long bytes;

  public Pile(Scratch scratch) {
    this.scratch = scratch;
  }

  /** Appends whole records. */
  public synchronized void append(byte[] data, int from, int length) {
    bytes += length;
    if (open.size() + length > BLOCK_BYTES) {
      seal();
    }
    if (length > BLOCK_BYTES) {
      blocks.add(scratch.put(Arrays.copyOfRange(data, from, from + length)));
    } else {
      open.put(data, from, length);
    }
  }

  private void seal() {
    if (open.size() > 0) {
      blocks.add(scratch.put(open.toArray()));
      open.clear();
    }
  }

  public synchronized long bytes() {
    return bytes;
  }

  /** Gives each block in turn, and keeps them. */
  public synchronized void read(Consumer<byte[]> consumer) {
    seal();
    blocks.forEach(block -> consumer.accept(block.read()));
  }

  /** Its blocks, which leaves the pile empty. */
  public synchronized List<Scratch.Blob> takeBlocks() {
    seal();
    List<Scratch.Blob> all = List.copyOf(blocks);
    blocks.clear();
    open = new ByteSink(0);
    bytes = 0;
    return all;
  }

  /** Gives each block in turn, and leaves the pile empty. */
  public synchronized void drain(Consumer<byte[]> consumer) {
    blocks.forEach(block -> consumer.accept(block.take()));
    if (open.size() > 0) {
      consumer.accept(open.toArray());
    }
    blocks.clear();
    open = new ByteSink(0);
    bytes = 0;
  }
}
