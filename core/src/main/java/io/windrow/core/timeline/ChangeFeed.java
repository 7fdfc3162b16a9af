package io.windrow.core.timeline;

import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The changes that a binlog makes to one key, in the order of its offsets. A change is published
 * after it is visible and before it is acknowledged. So whoever notes the last change and then
 * reads rows will later hear of every change that the reading may have missed.
 *
 * <p>Expired rows show as a later first row. They are published before an older row could become
 * visible.
 */
public final class ChangeFeed {
  /** A link of the feed. It is garbage once no follower stands before it. */
  public static final class Change {
    private final long indexId;
    private final Place first;
    private final Place last;
    private volatile @Nullable Change next;

    private Change(long indexId, Place first, Place last) {
      this.indexId = indexId;
      this.first = first;
      this.last = last;
    }

    public long indexId() {
      return indexId;
    }

    /** Rows came or went from here up to and including {@link #last}. */
    public Place first() {
      return first;
    }

    public Place last() {
      return last;
    }

    public @Nullable Change next() {
      return next;
    }
  }

  /**
   * Keeps something that is derived from the key's rows. The binlog calls it, so it must be quick.
   */
  public interface Follower {
    void changed();

    /** The key has gone to rest. */
    void closed();
  }

  private volatile Change last = new Change(-1, Place.FIRST, Place.FIRST);
  private volatile Map<Object, Follower> followers = Map.of();

  public Change last() {
    return last;
  }

  /** For the binlog only. */
  public void publish(long indexId, Place from, Place to) {
    Change change = new Change(indexId, from, to);
    last.next = change;
    last = change;
    for (Follower follower : followers.values()) {
      follower.changed();
    }
  }

  public @Nullable Follower follower(Object owner) {
    return followers.get(owner);
  }

  /** The owner's follower, which is made if there is none. */
  public synchronized Follower follow(Object owner, Supplier<Follower> create) {
    Map<Object, Follower> changed = new HashMap<>(followers);
    Follower follower = changed.computeIfAbsent(owner, unused -> create.get());
    followers = Map.copyOf(changed);
    return follower;
  }

  public synchronized void unfollow(Follower follower) {
    followers = Map.copyOf(Maps.filterValues(followers, other -> !other.equals(follower)));
  }

  public void close() {
    followers.values().forEach(Follower::closed);
  }
}
