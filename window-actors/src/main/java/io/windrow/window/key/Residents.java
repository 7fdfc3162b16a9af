package io.windrow.window.key;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import io.windrow.core.error.Limits;
import io.windrow.core.row.Key;
import io.windrow.window.binlog.Local;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ActiveKey;
import io.windrow.window.shard.NodeMemory;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;

/**
 * The key entities of a node. It starts one for a key that earns it, and ends those that are idle,
 * over the limit, or in the way of rows. Thread-safe.
 */
public final class Residents {
  /**
   * A burst of keys must not flood the region. Those beyond it earn their entities at a later read.
   */
  private static final int MOST_STARTING = 2_048;

  /** So many entities that were read lately are passed over, before one ends regardless. */
  private static final int SECOND_CHANCES = 32;

  private static final class Resident {
    final ActorRef<ShardMessage> entity;
    long idleRounds;

    Resident(ActorRef<ShardMessage> entity) {
      this.entity = entity;
    }
  }

  private final int readsToEarn;
  private final int most;
  private final long idleRounds;
  private final NodeMemory memory;
  private final Consumer<String> start;
  private final Popularity popularity = new Popularity();
  private final Set<String> starting = ConcurrentHashMap.newKeySet();

  /** The oldest come first. */
  private final Map<ActiveKey, Resident> residents = new LinkedHashMap<>();

  /** {@code start} sends {@link Earned} to an entity id. */
  public Residents(Config config, NodeMemory memory, Consumer<String> start) {
    readsToEarn = config.getInt("windrow.keys.earn-after");
    most = Math.max(1, config.getInt("windrow.keys.most-active"));
    idleRounds =
        Math.max(
            1,
            config
                .getDuration("windrow.keys.idle-after")
                .dividedBy(config.getDuration("windrow.binlog.upkeep-interval")));
    this.memory = memory;
    this.start = start;
    memory.onCrowded(this::giveWay);
  }

  /** A key without an entity was read. */
  public void read(int shards, long databaseId, Key key, boolean hadLongFrame) {
    if ((popularity.read(databaseId, key) >= readsToEarn || hadLongFrame)
        && key.bytes().length <= Limits.ENTITY_KEY_BYTES
        && starting.size() < MOST_STARTING
        && (memory.roomForEntities() > (starting.size() + 1L) * ActiveKey.ENTITY_BYTES
            || replacesOne())) {
      String id = Addresses.ofKey(shards, databaseId, key);
      if (starting.add(id)) {
        start.accept(id);
      }
    }
  }

  /** Where memory is short, a new entity takes the place of one that was not read lately. */
  private synchronized boolean replacesOne() {
    return !residents.isEmpty() && starting.isEmpty() && endIdleOne();
  }

  synchronized void add(String id, ActiveKey key, ActorRef<ShardMessage> entity) {
    starting.remove(id);
    while (residents.size() >= most) {
      endOne();
    }
    residents.put(key, new Resident(entity));
    giveWay();
  }

  synchronized void remove(ActiveKey key) {
    residents.remove(key);
  }

  public synchronized int count() {
    return residents.size();
  }

  private synchronized void giveWay() {
    while (memory.roomForEntities() < 0 && !residents.isEmpty()) {
      endOne();
    }
  }

  private void endOne() {
    for (int chances = 0; chances < SECOND_CHANCES; chances++) {
      if (endIdleOne()) {
        return;
      }
    }
    end(residents.keySet().iterator().next());
  }

  /**
   * Ends the oldest, unless it was read since it was last looked at. Then it becomes the newest.
   */
  private boolean endIdleOne() {
    ActiveKey oldest = residents.keySet().iterator().next();
    if (oldest.wasUsed()) {
      Resident resident = requireNonNull(residents.remove(oldest));
      resident.idleRounds = -1;
      residents.put(oldest, resident);
      return false;
    }
    end(oldest);
    return true;
  }

  private void end(ActiveKey key) {
    key.retire();
    requireNonNull(residents.remove(key)).entity.tell(new Local.Rest());
  }

  /**
   * One round, after each {@code upkeep-interval}. It holds the lock only for a moment at a time.
   */
  public void upkeep() {
    popularity.forget();
    starting.clear(); // a message is lost if its shard moves
    ActiveKey[] keys;
    synchronized (this) {
      keys = residents.keySet().toArray(ActiveKey[]::new);
    }
    for (ActiveKey key : keys) {
      review(key);
    }
    giveWay();
  }

  private synchronized void review(ActiveKey key) {
    Resident resident = residents.get(key);
    if (resident != null) {
      resident.idleRounds = key.wasUsed() ? 0 : resident.idleRounds + 1;
      if (resident.idleRounds >= idleRounds || key.isRetired()) {
        end(key);
      }
    }
  }
}
