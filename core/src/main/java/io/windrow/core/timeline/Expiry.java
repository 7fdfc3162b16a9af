package io.windrow.core.timeline;

import com.google.common.collect.Comparators;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Ttl;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.function.LongFunction;

/** An index's TTL as the first position of a timeline that is still visible. */
public final class Expiry {
  public static final Expiry NEVER = new Expiry(Ttl.NONE, Clock.systemUTC());

  private final Ttl ttl;
  private final long millis;
  private final long rows;
  private final boolean needsBoth;
  private final Clock clock;

  /** A row whose time is NULL counts as the oldest of all. */
  public Expiry(Index index, Clock clock) {
    this(index.effectiveTtl(), clock);
  }

  private Expiry(Ttl ttl, Clock clock) {
    this.ttl = ttl;
    millis = ttl.millis();
    rows = ttl.rows();
    needsBoth = ttl.kind() == Ttl.Kind.ABSANDLAT;
    this.clock = clock;
  }

  /** This TTL as it stood at a moment. */
  public Expiry at(long epochMillis) {
    return new Expiry(ttl, Clock.fixed(Instant.ofEpochMilli(epochMillis), ZoneOffset.UTC));
  }

  /** Whether deleting a newer row can save one that would expire later. */
  public boolean needsBoth() {
    return needsBoth;
  }

  public boolean never() {
    return needsBoth ? millis == 0 || rows == 0 : millis == 0 && rows == 0;
  }

  /**
   * {@code newest} gives the position of a timeline's nth newest row, as {@link Timeline#newest}
   * does.
   */
  public Place firstVisible(LongFunction<Place> newest) {
    if (never()) {
      return Place.FIRST;
    }
    Place byAge = millis == 0 ? Place.FIRST : new Place(clock.millis() - millis, Long.MIN_VALUE);
    Place byCount = rows == 0 ? Place.FIRST : newest.apply(rows);
    return needsBoth ? Comparators.min(byAge, byCount) : Comparators.max(byAge, byCount);
  }

  /** Whether a row's expiry depends on the rows after it. */
  public boolean countsRows() {
    return !never() && rows > 0;
  }

  /** Whether any of so many rows of a key, of which this is the oldest time, has expired. */
  public boolean hidesAny(long count, long oldestTime) {
    boolean byCount = rows > 0 && count > rows;
    return needsBoth ? isOld(oldestTime) && byCount : isOld(oldestTime) || byCount;
  }

  /** Whether rows can have expired in an index from which all expired ones were once removed. */
  public boolean mayHideMore(boolean hasGrown, long oldestTime) {
    return !never() && (isOld(oldestTime) || (!needsBoth && rows > 0 && hasGrown));
  }

  private boolean isOld(long time) {
    return millis > 0 && time < clock.millis() - millis;
  }
}
