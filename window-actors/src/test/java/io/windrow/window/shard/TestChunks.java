package io.windrow.window.shard;

import io.windrow.storage.snapshot.Chunk;
import io.windrow.storage.snapshot.ChunkStore;
import io.windrow.storage.snapshot.Shelf;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Chunks in memory, with a last snapshot. It fails at a chosen call, as a process does that is
 * killed.
 */
public final class TestChunks implements ChunkStore {
  final Map<List<Long>, byte[]> stored = new HashMap<>();
  long savedBytes;
  int callsLeft = Integer.MAX_VALUE;
  private long offset;
  private List<Chunk> stream;
  private Shelf.Contents contents = Shelf.Contents.NONE;
  private Shelf shelf = shelf();

  private Shelf shelf() {
    return new Shelf(Snapshot.name(0), this, offset, contents, () -> false);
  }

  private void call() {
    if (callsLeft-- <= 0) {
      throw new UncheckedIOException(new IOException("the store is gone"));
    }
  }

  @Override
  public byte[] load(long at, int number) {
    return stored.get(List.of(at, (long) number)).clone();
  }

  @Override
  public void save(long at, int number, byte[] bytes) {
    stored.put(List.of(at, (long) number), bytes.clone());
    savedBytes += bytes.length;
    call();
  }

  @Override
  public void delete(long at, int number) {
    call();
    stored.remove(List.of(at, (long) number));
  }

  @Override
  public void deleteBetween(long after, long before) {
    stored.keySet().removeIf(name -> after < name.get(0) && name.get(0) < before);
  }

  /** Writes a snapshot as a binlog does. */
  public void save(ShardState state, boolean reclaims) {
    try (Snapshot snapshot = state.capture(reclaims)) {
      Shelf.Draft draft = shelf.draft(snapshot.offset());
      List<Chunk> written = snapshot.write(draft);
      call();
      offset = snapshot.offset();
      stream = written;
      contents = draft.contents();
      snapshot.saved();
      draft.commit();
    }
  }

  /** Fills an empty state from the last snapshot, if there is one. */
  public ShardState restore(ShardState state) {
    shelf = shelf();
    if (stream != null) {
      state.restore(stream.stream().map(chunk -> shelf.get(List.of(chunk))).iterator(), shelf);
    }
    return state;
  }

  int unnamed() {
    return stored.size() - contents.named().size();
  }
}
