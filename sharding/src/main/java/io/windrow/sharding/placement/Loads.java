package io.windrow.sharding.placement;

import com.google.common.collect.Maps;
import io.windrow.cluster.lease.Holdings;
import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.member.Members;
import io.windrow.core.error.Limits;
import io.windrow.window.shard.Hosting;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorSystem;

/** Measures this node's shards, and remembers what the other nodes have last said of theirs. */
public final class Loads {
  /** The weight of the last interval, so that one burst moves nothing. */
  private static final double RECENT = 0.2;

  private final Members members;
  private final Hosting hosting;
  private final Supplier<Picture> picture;
  private final long[] spent = new long[Limits.SHARDS];
  private final Map<Integer, Load> loads = new ConcurrentHashMap<>();
  private long measuredAt = System.nanoTime();

  public Loads(ActorSystem<?> system, Members members, Hosting hosting, Supplier<Picture> picture) {
    this.members = members;
    this.hosting = hosting;
    this.picture = picture;
    Duration interval =
        system.settings().config().getDuration("windrow.cluster.placement.interval");
    system
        .scheduler()
        .scheduleWithFixedDelay(interval, interval, this::measure, system.executionContext());
  }

  public Load of(int shard) {
    return loads.getOrDefault(shard, Load.UNKNOWN);
  }

  /** A shard that has moved goes on from what its last node measured. */
  public synchronized void measure() {
    Picture known = picture.get();
    for (String node : known.nodes()) {
      for (Holdings.Owned shard :
          members.isSelf(node) ? List.<Holdings.Owned>of() : known.of(node).owned()) {
        loads.put(
            shard.shard(),
            new Load(Members.nameOf(node), shard.cores(), shard.bytes(), shard.memoryBytes()));
      }
    }
    long now = System.nanoTime();
    String self = Members.nameOf(members.selfId());
    for (int shard = 0; shard < hosting.shards(); shard++) {
      Hosting.Slot slot = hosting.slot(shard);
      long total = slot.nanos();
      double cores = (double) (total - spent[shard]) / (double) (now - measuredAt);
      spent[shard] = total;
      if (slot.incarnation() != 0) {
        loads.put(
            shard,
            new Load(
                self,
                RECENT * cores + (1 - RECENT) * of(shard).cores(),
                slot.bytes(),
                slot.memoryBytes()));
      }
    }
    measuredAt = now;
  }

  /** Those of the shards that were last on the node with this address. */
  Map<Integer, Load> on(String address) {
    return new TreeMap<>(Maps.filterValues(loads, load -> load.node().equals(address)));
  }
}
