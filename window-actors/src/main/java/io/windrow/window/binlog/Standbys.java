package io.windrow.window.binlog;

import io.windrow.window.shard.Written;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What a binlog has to do with the standbys of its shard. */
public interface Standbys {
  /**
   * Ends this node's standby of a shard whose claim is granted. It gives its copy with all that the
   * journal has, or nothing once no copy is left here.
   */
  CompletableFuture<Optional<ShardCopy>> promote(int shard);

  /** Takes the copy of a shard that is leaving this node, to go on as a standby or to close it. */
  void demote(ShardCopy copy);

  /** Pushes a commit to the standbys on other nodes. It waits for none. */
  void committed(int shard, long offset, Written event);
}
