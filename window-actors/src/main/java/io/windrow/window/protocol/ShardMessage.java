package io.windrow.window.protocol;

/**
 * What an entity receives. Keys and binlogs are one entity type, so that a binlog moves with its
 * keys.
 */
public interface ShardMessage {
  /** About its serialized size, where that can be large. */
  default long bytes() {
    return 0;
  }
}
