package io.windrow.window.protocol;

/** What an entity receives. Keys and shards are one entity type, so that they move together. */
public interface ShardMessage {
  /** About its serialized size, where that can be large. */
  default long bytes() {
    return 0;
  }
}
