package io.windrow.sharding.placement;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Chooses moves from the busiest node to the idlest. A move has to narrow the gap between the two,
 * so moves cannot go in circles; it has to pay for loading the shard again; and a shard that has
 * moved stays for a while. Not thread-safe.
 *
 * @param <N> a node
 */
final class Balancer<N> {
  /** What an idle shard counts as, in cores, so that idle shards spread too. */
  private static final double IDLE_CORES = 0.0005;

  /** A gigabyte of rows counts as this much of a core, so that memory spreads too. */
  private static final double CORES_PER_BYTE = 0.05 / 1e9;

  /**
   * Hot keys change. On a node that is overloaded, a shard rests only for this share of its time.
   */
  private static final int SHORT_RESTS = 20;

  /** With more shards than this, each is smaller, and as many more move at once. */
  private static final int SHARDS_PER_SETTING = 32;

  private static final double LOADED_BYTES_PER_SECOND = 50e6;
  private static final double SECONDS_PER_MOVE = 0.05;

  /**
   * @param tolerance nodes may differ by this share of their mean load
   * @param payback the time within which a move has to save what it costs
   * @param rest how long a shard stays after a move
   */
  record Settings(double tolerance, Duration payback, Duration rest, int movesAtOnce) {
    static Settings of(Config config) {
      Config placement = config.getConfig("windrow.cluster.placement");
      return new Settings(
          placement.getDouble("tolerance"),
          placement.getDuration("payback"),
          placement.getDuration("rest"),
          placement.getInt("moves-at-once"));
    }
  }

  private final Settings settings;
  private final IntFunction<Load> loads;
  private final Map<Integer, Instant> movedAt = new HashMap<>();

  Balancer(Settings settings, IntFunction<Load> loads) {
    this.settings = settings;
    this.loads = loads;
  }

  private double weight(int shard) {
    return IDLE_CORES
        + loads.apply(shard).cores()
        + CORES_PER_BYTE * (double) loads.apply(shard).bytes();
  }

  private double weight(Collection<Integer> shards) {
    return shards.stream().mapToDouble(this::weight).sum();
  }

  N idlest(Map<N, ? extends Collection<Integer>> placed) {
    return Collections.min(
            placed.entrySet(), Comparator.comparingDouble(node -> weight(node.getValue())))
        .getKey();
  }

  /** The shards to move now, and where to. */
  Map<Integer, N> moves(Map<N, ? extends Collection<Integer>> current, Instant now) {
    Map<N, Set<Integer>> placed = new LinkedHashMap<>();
    current.forEach((node, shards) -> placed.put(node, new TreeSet<>(shards)));
    double mean = placed.values().stream().mapToDouble(this::weight).average().orElse(0);
    int count = placed.values().stream().mapToInt(Set::size).sum();
    Map<Integer, N> moves = new TreeMap<>();
    while (moves.size() < settings.movesAtOnce() * Math.max(1, count / SHARDS_PER_SETTING)) {
      N target = idlest(placed);
      Set<Integer> light = requireNonNull(placed.get(target));
      // A node with few shards is new. Resting shards must not keep it empty.
      boolean isNew = 2 * light.size() * placed.size() < count && weight(light) < mean / 2;
      // The busiest node may have just one hot shard, which no move would help. Then the next one
      // gives.
      Optional<Integer> chosen =
          placed.values().stream()
              .sorted(Comparator.comparingDouble(shards -> -weight(shards)))
              .flatMap(
                  heavy ->
                      best(
                          heavy,
                          weight(heavy) - weight(light),
                          mean,
                          shard ->
                              !moves.containsKey(shard)
                                  && (isNew || hasRested(shard, now, rest(weight(heavy), mean))))
                          .stream())
              .findFirst();
      if (chosen.isEmpty()) {
        break;
      }
      placed.values().forEach(shards -> shards.remove(chosen.get()));
      light.add(chosen.get());
      moves.put(chosen.get(), target);
      movedAt.put(chosen.get(), now);
    }
    return moves;
  }

  private Duration rest(double nodeWeight, double mean) {
    return nodeWeight > (1 + 0.8 * settings.tolerance()) * mean
        ? settings.rest().dividedBy(SHORT_RESTS)
        : settings.rest();
  }

  private boolean hasRested(int shard, Instant now, Duration rest) {
    return !movedAt.getOrDefault(shard, Instant.MIN).plus(rest).isAfter(now);
  }

  private Optional<Integer> best(
      Set<Integer> heavy, double gap, double mean, Predicate<Integer> movable) {
    ToDoubleFunction<Integer> worth =
        shard ->
            Math.min(weight(shard), gap - weight(shard)) * (double) settings.payback().toSeconds()
                - SECONDS_PER_MOVE
                - (double) loads.apply(shard).bytes() / LOADED_BYTES_PER_SECOND;
    return gap <= settings.tolerance() * mean
        ? Optional.empty()
        : heavy.stream()
            .filter(movable)
            .filter(shard -> worth.applyAsDouble(shard) > 0)
            .max(Comparator.comparingDouble(worth));
  }
}
