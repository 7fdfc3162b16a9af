package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import io.windrow.core.row.Key;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ShardState;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.pekko.actor.typed.ActorRef;

/** The keys of a shard that are in use, and the choice of those that should rest. */
final class Leases {
  private record Id(long databaseId, Key key) {}

  private static final class Holder {
    final ActorRef<ShardMessage> entity;
    final Local.Lease lease;
    long idleRounds;

    Holder(ActorRef<ShardMessage> entity, Local.Lease lease) {
      this.entity = entity;
      this.lease = lease;
    }
  }

  private final ShardState state;
  private final long idleRounds;
  private final int most;

  /** Those that have been asked to rest are no longer here. The oldest come first. */
  private final Map<Id, Holder> holders = new LinkedHashMap<>();

  private final Map<Id, ActorRef<ShardMessage>> owners = new HashMap<>();

  Leases(ShardState state, BinlogSettings settings) {
    this.state = state;
    idleRounds = Math.max(1, settings.idleAfter().dividedBy(settings.upkeepInterval()));
    most = settings.mostActivePerShard();
  }

  void claim(Local.Claim claim) {
    // A key that was used since it was last looked at gets a second chance.
    int room = state.context().memory().isFull() ? Math.max(1, holders.size() - 1) : most;
    for (int looked = 0; holders.size() >= room; looked++) {
      Id oldest = holders.keySet().iterator().next();
      Holder holder = requireNonNull(holders.remove(oldest));
      if (holder.lease.used().getAndSet(false) && looked < room) {
        holders.put(oldest, holder);
      } else {
        holder.entity.tell(new Local.Rest());
      }
    }
    Id id = new Id(claim.databaseId(), claim.key());
    Local.Lease lease =
        new Local.Lease(state.claim(claim.databaseId(), claim.key()), new AtomicBoolean());
    holders.put(id, new Holder(claim.entity(), lease));
    owners.put(id, claim.entity());
    claim.entity().tell(lease);
  }

  /** A key's next entity may have claimed it before the end of the last one is known here. */
  void release(Local.Claim claim) {
    Id id = new Id(claim.databaseId(), claim.key());
    if (owners.remove(id, claim.entity())) {
      holders.remove(id);
      state.release(claim.databaseId(), claim.key());
    }
  }

  /**
   * One round of upkeep. A key without rows in memory costs nothing to claim again, so it goes
   * first.
   */
  void restIdle() {
    holders
        .values()
        .removeIf(
            holder -> {
              holder.idleRounds = holder.lease.used().getAndSet(false) ? 0 : holder.idleRounds + 1;
              boolean rests =
                  holder.idleRounds
                      >= (holder.lease.state().isEmpty() || state.context().memory().isFull()
                          ? 1
                          : idleRounds);
              if (rests) {
                holder.entity.tell(new Local.Rest());
              }
              return rests;
            });
  }

  void restAll() {
    owners.values().forEach(entity -> entity.tell(new Local.Rest()));
  }
}
