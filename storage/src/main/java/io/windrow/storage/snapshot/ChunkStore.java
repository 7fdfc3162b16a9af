package io.windrow.storage.snapshot;

/** Where the chunks of one shard are kept. Every call blocks. */
public interface ChunkStore {
  byte[] load(long offset, int number);

  /** The bytes are durable when it returns. */
  void save(long offset, int number, byte[] bytes);

  /** One that is missing is no error. */
  void delete(long offset, int number);

  /** Deletes what was saved for the offsets between two, neither included. */
  void deleteBetween(long after, long before);
}
