package io.windrow.storage.segment;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Effort;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.KeyedRows;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.type.ScalarType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every path through tails, segments and merges is compared with a sorted map. */
class LayeredRowsTest {
  private static final RowLayout LAYOUT =
      new RowLayout(List.of(ScalarType.BIGINT, ScalarType.STRING));

  private final Deque<Runnable> steps = new ArrayDeque<>();
  private final Map<Key, NavigableMap<Place, byte[]>> model = new HashMap<>();
  private Expiry expiry = expiry(Ttl.NONE);
  private LayeredRows rows;
  private long arrival = 1L << 60;

  private static Expiry expiry(Ttl ttl) {
    return new Expiry(
        new Index(1, "i", List.of("k"), "ts", "Z", ttl, true),
        Clock.fixed(Instant.ofEpochMilli(1_000), ZoneOffset.UTC));
  }

  private LayeredRows empty(int tailBytes, Executor threads) {
    return new LayeredRows(
        expiry,
        () -> false,
        new Merging(
            threads, new MemoryBudget(0), () -> tailBytes, 1, Duration.ofMinutes(1), () -> false),
        () -> {});
  }

  private static Key key(int number) {
    return new Key(Integer.toString(number).repeat(number == 7 ? 100 : 1).getBytes(UTF_8));
  }

  private void insert(Key key, long time, String text) {
    byte[] row = LAYOUT.encode(List.of(time, text));
    rows.insert(key, time, ++arrival, row, 0);
    model.computeIfAbsent(key, unused -> new TreeMap<>()).put(new Place(time, arrival), row);
  }

  private NavigableMap<Place, byte[]> visible(Key key) {
    NavigableMap<Place, byte[]> all = model.getOrDefault(key, new TreeMap<>());
    return all.tailMap(
        expiry.firstVisible(
            n -> all.descendingKeySet().stream().skip(n - 1).findFirst().orElse(Place.FIRST)),
        true);
  }

  private void settle() {
    rows.upkeep(Duration.ofHours(1));
    while (!steps.isEmpty()) {
      steps.remove().run();
    }
  }

  private static void check(RowCursor cursor, boolean found, Map.Entry<Place, byte[]> expected) {
    assertThat(found ? new Place(cursor.time(), cursor.arrival()) : null)
        .isEqualTo(expected == null ? null : expected.getKey());
    if (found
        && !Arrays.equals(
            cursor.data(),
            cursor.offset(),
            cursor.offset() + expected.getValue().length,
            expected.getValue(),
            0,
            expected.getValue().length)) {
      throw new AssertionError("the row at " + expected.getKey() + " has changed");
    }
  }

  private void wander(Key key, Random random) {
    NavigableMap<Place, byte[]> expected = visible(key);
    RowCursor cursor = rows.view().open(key, Effort.UNBOUNDED);
    if (cursor == null) {
      assertThat(expected).isEmpty();
      return;
    }
    Place start = new Place(random.nextInt(1_200) - 100, arrival - random.nextInt(500));
    boolean forward = random.nextBoolean();
    Map.Entry<Place, byte[]> at =
        forward ? expected.ceilingEntry(start) : expected.floorEntry(start);
    check(
        cursor,
        forward
            ? cursor.seekAtOrAfter(start.time(), start.arrival())
            : cursor.seekAtOrBefore(start.time(), start.arrival()),
        at);
    for (int move = 0; at != null && move < 80; move++) {
      forward ^= random.nextInt(20) == 0;
      at = forward ? expected.higherEntry(at.getKey()) : expected.lowerEntry(at.getKey());
      check(cursor, forward ? cursor.next() : cursor.previous(), at);
    }
  }

  private void checkAll() {
    Set<Key> seen = new HashSet<>();
    for (KeyedRows keys = rows.view().keysFrom(null); keys.next(); ) {
      assertThat(seen.add(keys.key())).isTrue();
      RowCursor cursor = keys.open();
      boolean found = cursor.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE);
      for (Map.Entry<Place, byte[]> row : visible(keys.key()).entrySet()) {
        check(cursor, found, row);
        found = cursor.next();
      }
      assertThat(found).isFalse();
    }
    assertThat(model.keySet())
        .filteredOn(key -> !seen.contains(key))
        .allMatch(key -> visible(key).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14})
  void anyMixOfChangesAndMergesReadsAsTheModel(int seed) {
    Random random = new Random(seed);
    expiry =
        expiry(
            List.of(
                    Ttl.NONE,
                    new Ttl(Ttl.Kind.ABSOLUTE, 700, 0),
                    new Ttl(Ttl.Kind.LATEST, 0, seed < 5 ? 3 : 150),
                    new Ttl(Ttl.Kind.ABSANDLAT, 300, 70),
                    new Ttl(Ttl.Kind.ABSORLAT, 800, 70))
                .get(seed % 5));
    int longest = seed >= 10 ? 4_000 : 30;
    int tailBytes = longest * (2 + random.nextInt(100));
    rows = empty(tailBytes, steps::add);
    for (int round = 0; round < 6_000; round++) {
      Key key = key(random.nextInt(random.nextBoolean() ? 2 : 60));
      int action = random.nextInt(1_000);
      if (action < 700) {
        byte[] noise = new byte[random.nextInt(longest)];
        random.nextBytes(noise);
        insert(
            key,
            random.nextInt(50) == 0 ? RowCursor.NULL_TIME : random.nextInt(1_000),
            new String(noise, ISO_8859_1));
      } else if (action < 820) {
        changeOne(key, random);
      } else if (action < 900) {
        wander(key, random);
      } else if (action < 990) {
        // Every third seed starves the merges, so that the writer has to help.
        Optional.ofNullable(seed % 3 == 0 && round % 20 > 0 ? null : steps.poll())
            .ifPresent(Runnable::run);
      } else if (action < 996) {
        rows.upkeep(Duration.ofSeconds(random.nextInt(90)));
      } else if (action < 999) {
        LayeredRows.Stored stored = rows.store();
        rows = empty(tailBytes, steps::add);
        rows.restore(stored);
        checkAll();
      } else if (!expiry.countsRows()) {
        long floor = arrival - random.nextInt(2_000);
        rows.truncate(floor);
        model.values().forEach(all -> all.keySet().removeIf(place -> place.arrival() < floor));
      }
    }
    checkAll();
    if (expiry.never()) {
      settle();
      assertThat(rows.rows()).isEqualTo(model.values().stream().mapToLong(Map::size).sum());
    }
    settle();
    checkAll();
    assertThat(rows.rows())
        .isPositive()
        .isEqualTo(model.keySet().stream().mapToLong(key -> visible(key).size()).sum());
  }

  /** Deletes a row, adds it again as an index build can, or does both. */
  private void changeOne(Key key, Random random) {
    Map.Entry<Place, byte[]> row = visible(key).floorEntry(new Place(random.nextInt(1_100), 0));
    if (row == null) {
      return;
    }
    Place place = row.getKey();
    for (int times = 1 + random.nextInt(3); times > 0; times--) {
      if (random.nextInt(3) == 0) {
        rows.insert(key, place.time(), place.arrival(), row.getValue(), 0);
        model.get(key).put(place, row.getValue());
      } else {
        rows.deleteExpired(key, 1_000);
        model.put(key, new TreeMap<>(visible(key)));
        assertThat(rows.delete(key, place.time(), place.arrival()))
            .isEqualTo(model.get(key).remove(place) != null);
      }
      if (random.nextInt(10) == 0) {
        rows.flush();
      }
    }
  }

  @Test
  void keysWithOneHashStayApart() {
    Map<Integer, Key> byHash = new HashMap<>();
    Key one = null;
    Key other = null;
    for (int number = 0; other == null; number++) {
      one = key(number);
      other = byHash.put(HashedKey.of(one).hash(), one);
    }
    rows = empty(300, steps::add);
    for (int time = 0; time < 200; time++) {
      insert(time % 3 == 0 ? one : other, time, "");
      checkAll();
    }
    settle();
    checkAll();
  }

  @Test
  void theStoredHashStaysAsItIs() {
    assertThat(HashedKey.of(key(12_345)).hash()).isEqualTo(458_181_175);
  }

  @Test
  void tenRowsOfAHugeKeyCostTenRows() {
    expiry = expiry(new Ttl(Ttl.Kind.LATEST, 0, 90_000));
    rows = empty(1 << 16, Runnable::run);
    for (int time = 0; time < 100_000; time++) {
      insert(key(1), time, "");
    }
    RowCursor cursor = rows.view().open(key(1), Effort.ofRows(10));
    assertThat(cursor.seekAtOrBefore(99_000, Long.MAX_VALUE)).isTrue();
    for (int row = 1; row < 10; row++) {
      cursor.previous();
    }
    assertThat(cursor.time()).isEqualTo(98_991);
    assertThatThrownBy(cursor::previous).isInstanceOf(Effort.Exceeded.class);
  }

  @Test
  void aMergeKeepsTheSlabsThatItDoesNotChangeAndNeedsRoomForOneStep() {
    rows = empty(1 << 20, steps::add);
    for (int number = 0; number < 300_000; number++) {
      insert(key(number), 5, "text " + number);
    }
    long before = rows.bytes();
    rows.upkeep(Duration.ZERO);
    int taken = 0;
    for (; !steps.isEmpty(); taken++) {
      steps.remove().run();
      assertThat(rows.bytes()).isLessThanOrEqualTo(before);
    }
    assertThat(taken).isGreaterThan(10);
    Set<byte[]> slabs = Sets.newIdentityHashSet();
    slabs.addAll(Iterables.getOnlyElement(rows.store().segments()));
    Place place = model.remove(key(9)).firstKey();
    rows.delete(key(9), place.time(), place.arrival());
    settle();
    assertThat(
            Iterables.getOnlyElement(rows.store().segments()).stream()
                .filter(slab -> !slabs.contains(slab))
                .count())
        .isBetween(1L, 3L);
    assertThat(rows.rows()).isEqualTo(299_999);
  }

  @Test
  void readersBesideTheWriterAndItsMergesMissNoRow() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(3);
    try {
      rows = empty(1 << 12, threads);
      AtomicInteger written = new AtomicInteger();
      int total = 150_000;
      Future<?> reader =
          threads.submit(
              () -> {
                for (int known = 0; known < total; known = written.get()) {
                  RowCursor cursor = rows.view().open(key(0), Effort.UNBOUNDED);
                  long count = 0;
                  boolean forward = known % 2 == 0;
                  for (boolean found =
                          cursor != null
                              && (forward
                                  ? cursor.seekAtOrAfter(0, 0)
                                  : cursor.seekAtOrBefore(1_000, 0));
                      found;
                      found = forward ? cursor.next() : cursor.previous()) {
                    assertThat(LAYOUT.get(cursor.data(), cursor.offset(), 0))
                        .isEqualTo(cursor.time());
                    count += cursor.arrival() <= known ? 1 : 0;
                  }
                  assertThat(count).isEqualTo(known / 500);
                }
              });
      for (int number = 1; number <= total; number++) {
        long time = number * 31L % 997;
        rows.insert(key(number % 500), time, number, LAYOUT.encode(List.of(time, "")), 0);
        written.set(number);
      }
      reader.get();
    } finally {
      rows.close();
      threads.shutdown();
    }
  }
}
