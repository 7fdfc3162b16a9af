package io.windrow.window.shard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.type.ScalarType;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.index.Sight;
import io.windrow.storage.index.Walk;
import io.windrow.storage.table.DiskTables;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcels;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A shard without actors: its events, loads, snapshots and windows are compared with a sorted map.
 */
class ShardStateTest {
  private static final Database DATABASE = new Database(1, "d");
  private static final long INDEX = 3;
  private static final RowLayout LAYOUT = new RowLayout(List.of(ScalarType.STRING));
  private static final int KEYS = 6;

  private enum Kind {
    MEMORY,
    DISK,
    DISK_IN_CLUSTER
  }

  private record Row(int key, long time, long arrival) {}

  @TempDir Path folder;
  private DiskTables disk;
  private final TestChunks chunks = new TestChunks();
  private final NavigableMap<Long, Written> log = new TreeMap<>();
  private final Set<Row> model = new HashSet<>();

  private Table table;
  private Hosting hosting;
  private Catalog catalog;
  private ShardState state;
  private long arrival = 1L << 21;
  private int padding;

  private void start(Kind kind, Ttl ttl) {
    table =
        new Table(
            2,
            DATABASE,
            "t",
            List.of(new TableColumn("s", ScalarType.STRING)),
            List.of(new Index(INDEX, "i", List.of("s"), "ts", "Z", ttl, true)),
            kind == Kind.MEMORY ? Map.of() : Map.of("storage_mode", "ssd"));
    hosting = new Hosting(kind == Kind.DISK_IN_CLUSTER);
    disk = new DiskTables(folder, 1 << 20);
    know(null);
    state = TestShard.empty(() -> catalog, disk, hosting);
    state.indexes().recovered();
  }

  @AfterEach
  void stop() {
    state.close();
    disk.close();
  }

  /** The catalog has this load, or none. */
  private void know(Load load) {
    catalog =
        new Catalog(
            Long.MAX_VALUE,
            List.of(DATABASE),
            List.of(table),
            List.of(),
            load == null
                ? List.of()
                : List.of(new Item(load.id(), Item.Kind.LOAD, load.name(), load.values())));
  }

  private static Key key(int number) {
    return new Key(new byte[] {(byte) number});
  }

  private void apply(Parcels parcels) {
    Written event =
        new Written(
            Written.FORMAT,
            state.offset(),
            0,
            parcels.toList(),
            List.of(new Written.Mark(4, 8)),
            List.of(),
            List.of(new UUID(1, 2)),
            List.of(77L),
            0);
    log.put(state.offset() + 1, event);
    state.apply(state.offset() + 1, event);
  }

  private void write(Entries.Kind kind, long load, Collection<Row> rows) {
    Parcels parcels = new Parcels(load);
    for (Row row : rows) {
      String text =
          row.key()
              + " "
              + row.arrival()
              + " "
              + Long.toHexString(row.arrival() * 0x9E3779B97F4A7C15L).repeat(padding);
      parcels.add(
          0,
          kind,
          INDEX,
          key(row.key()),
          row.time(),
          row.arrival(),
          LAYOUT.encode(List.of(text)),
          0);
    }
    apply(parcels);
  }

  private void mark(Entries.Kind kind, long time, long at) {
    Parcels parcels = new Parcels();
    Entries.write(parcels.of(0), kind, INDEX, key(0), time, at);
    apply(parcels);
  }

  private List<Row> newRows(Random random, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> new Row(random.nextInt(KEYS), random.nextInt(100), ++arrival))
        .toList();
  }

  private void insert(Random random, int count) {
    List<Row> rows = newRows(random, count);
    write(Entries.Kind.INSERT, 0, rows);
    model.addAll(rows);
  }

  private void restart() {
    state.close();
    state = chunks.restore(TestShard.empty(() -> catalog, disk, hosting));
    log.tailMap(state.offset(), false).forEach(state::apply);
    state.indexes().recovered();
  }

  private List<Row> visible(int key) {
    long most = table.indexes().get(0).ttl().rows();
    List<Row> all =
        model.stream()
            .filter(row -> row.key() == key)
            .sorted(Comparator.comparingLong(Row::time).thenComparingLong(Row::arrival))
            .toList();
    return all.subList(most == 0 ? 0 : (int) Math.max(0, all.size() - most), all.size());
  }

  private void check(Random random) {
    IndexStore index = state.indexes().find(INDEX);
    ListMultimap<Integer, Row> found = ArrayListMultimap.create();
    byte[] bookmark = {};
    do {
      bookmark =
          Walk.step(
              index,
              Sight.of(catalog, 1, INDEX),
              bookmark,
              1 + random.nextInt(5_000),
              (time, at, data, offset) -> {
                List<String> words =
                    Splitter.on(' ').splitToList((String) LAYOUT.get(data, offset, 0));
                assertThat(words.get(1)).isEqualTo(Long.toString(at));
                found.put(
                    Integer.valueOf(words.get(0)),
                    new Row(Integer.parseInt(words.get(0)), time, at));
              });
    } while (bookmark.length > 0);
    for (int key = 0; key < KEYS; key++) {
      assertThat(found.get(key)).isEqualTo(visible(key));
      ActiveKey active = state.indexes().active().find(1, key(key));
      if (active != null && catalog.loads().settling(1).isEmpty()) {
        List<Row> inWindow = new ArrayList<>();
        try (RowCursor rows = active.open(INDEX)) {
          for (boolean more = rows != null && rows.seekAtOrAfter(0, 0); more; more = rows.next()) {
            inWindow.add(new Row(key, rows.time(), rows.arrival()));
          }
        }
        assertThat(inWindow).isEqualTo(visible(key));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "MEMORY,0,1",
    "MEMORY,0,2",
    "MEMORY,9,3",
    "MEMORY,70,4",
    "DISK,0,5",
    "DISK,9,6",
    "DISK_IN_CLUSTER,0,7",
    "DISK_IN_CLUSTER,9,8"
  })
  void anyMixOfEventsFaultsAndRestartsReadsAsTheModel(Kind kind, int latest, int seed) {
    Random random = new Random(seed);
    start(kind, latest == 0 ? Ttl.NONE : new Ttl(Ttl.Kind.LATEST, 0, latest));
    insert(random, 1);
    for (int round = 0; round < 60; round++) {
      disturb(random);
      load(random, 100 + round);
    }
    assertThat(List.of(state.received(4), state.hasSeen(new UUID(1, 2)), state.hasSeen(77)))
        .containsExactly(8L, true, true);
    for (int times = 0; times < 2; times++) {
      insert(random, 1);
      chunks.save(state, true);
    }
    assertThat(chunks.unnamed()).isZero();
    while (state.indexes().purge()) {
      check(random);
    }
    state.indexes().upkeep(Duration.ofHours(1));
    assertThat(state.indexes().find(INDEX).rows())
        .isEqualTo(IntStream.range(0, KEYS).map(key -> visible(key).size()).sum());
  }

  private void load(Random random, long id) {
    List<Row> rows = newRows(random, 1 + random.nextInt(150));
    Load load =
        new Load(
            id,
            2,
            rows.get(0).arrival(),
            arrival,
            random.nextInt(4) == 0,
            0,
            false,
            Load.Way.STAGED);
    know(load);

    for (List<Row> part : Lists.partition(rows, 60)) {
      write(Entries.Kind.STAGE, id, part);
      disturb(random);
    }
    if (random.nextInt(4) > 0) {

      know(load.committed(id));
      model.addAll(rows);
      model.removeIf(row -> load.overwrites() && row.arrival() < load.firstArrival());
      check(random);
      for (int times = 1 + random.nextInt(2); times > 0; times--) {
        if (load.overwrites()) {
          mark(Entries.Kind.TRUNCATE, 0, load.firstArrival());
          check(random);
        }
        mark(Entries.Kind.ADOPT, id, load.firstArrival());
        check(random);
      }
    }

    know(null);
    state.indexes().forgetDropped();
    check(random);
  }

  private void disturb(Random random) {
    int key = random.nextInt(KEYS);

    ActiveKey active =
        random.nextInt(3) > 0 || table.isOnDisk()
            ? null
            : state.indexes().active().claim(1, key(key), index -> {});
    boolean unpacked = active != null && active.unpack(INDEX);
    insert(random, random.nextInt(40));
    List<Row> before = visible(key);
    List<Row> doomed = before.stream().filter(row -> random.nextInt(8) == 0).toList();
    model.removeIf(
        row ->
            row.key() == key
                && !doomed.isEmpty()
                && (doomed.contains(row) || !before.contains(row)));
    write(Entries.Kind.DELETE, 0, doomed);
    if (unpacked) {
      active.install(INDEX);
    }
    switch (random.nextInt(6)) {
      case 0 -> restart();
      case 1 -> state.indexes().upkeep(Duration.ofSeconds(random.nextInt(100)));
      case 2 -> state.indexes().purge();
      default -> {
        chunks.callsLeft = random.nextBoolean() ? Integer.MAX_VALUE : random.nextInt(5);
        try {
          chunks.save(state, random.nextBoolean());
        } catch (UncheckedIOException killed) {
          if (random.nextBoolean()) {
            restart();
          }
        }
        chunks.callsLeft = Integer.MAX_VALUE;
      }
    }
    check(random);
  }

  @ParameterizedTest
  @EnumSource(names = {"MEMORY", "DISK_IN_CLUSTER"})
  void aSnapshotWritesOnlyWhatHasChanged(Kind kind) {
    Random random = new Random(1);
    start(kind, Ttl.NONE);
    padding = 4;
    insert(random, 20_000);
    chunks.save(state, false);
    long whole = chunks.savedBytes;
    restart();
    for (int times = 0; times < 3; times++) {
      insert(random, 20);
      chunks.save(state, false);
    }
    assertThat(chunks.savedBytes - whole).isPositive().isLessThan(whole / 20);
    restart();
    check(random);
  }

  @ParameterizedTest
  @EnumSource(names = {"MEMORY", "DISK_IN_CLUSTER"})
  void deletedRowsLeaveTheSnapshot(Kind kind) {
    Random random = new Random(1);
    start(kind, Ttl.NONE);
    insert(random, 5_000);
    chunks.save(state, false);
    write(Entries.Kind.DELETE, 0, model.stream().skip(10).toList());
    state.indexes().upkeep(Duration.ofSeconds(1));
    chunks.save(state, true);
    assertThat(chunks.stored.values().stream().mapToInt(chunk -> chunk.length).sum())
        .isLessThan(2_000);
  }

  @Test
  void damageIsAlwaysFound() {
    Random random = new Random(9);
    start(Kind.MEMORY, Ttl.NONE);
    insert(random, 30);
    chunks.save(state, false);
    for (Map.Entry<List<Long>, byte[]> chunk : chunks.stored.entrySet()) {
      byte[] whole = chunk.getValue();
      for (int round = 0; round < 500; round++) {
        byte[] damaged =
            Arrays.copyOf(
                whole, round % 4 == 0 ? 1 + random.nextInt(whole.length - 1) : whole.length);
        damaged[random.nextInt(damaged.length)] ^= (byte) (1 + random.nextInt(255));
        chunk.setValue(damaged);
        assertThatThrownBy(this::restart)
            .isInstanceOf(WindrowException.class)
            .hasMessageContaining("the snapshot of shard 0 is damaged");
      }
      chunk.setValue(whole);
    }
  }

  @Test
  void aWindowThatAMassDeleteHasOvertakenIsNotCaughtUpByTheBinlog() {
    start(Kind.MEMORY, Ttl.NONE);
    List<Row> rows =
        IntStream.range(0, 100_000).mapToObj(time -> new Row(0, time, ++arrival)).toList();
    write(Entries.Kind.INSERT, 0, rows);
    ActiveKey active = state.indexes().active().claim(1, key(0), index -> {});
    active.sawLongFrame();
    NodeMemory memory = state.context().memory();
    assertThat(active.unpack(INDEX)).isTrue();
    write(Entries.Kind.DELETE, 0, rows.subList(0, 20_000));
    long roomWithTheCopy = memory.roomForEntities();

    active.install(INDEX);

    assertThat(memory.roomForEntities() - roomWithTheCopy)
        .isGreaterThan(100_000L * ActiveKey.ROW_OVERHEAD_BYTES);
    RowCursor left = active.open(INDEX);
    assertThat(left.seekAtOrAfter(Long.MIN_VALUE, Long.MIN_VALUE)).isTrue();
    assertThat(left.time()).isEqualTo(20_000);
  }

  @Test
  void aStandbyThatIsBehindTheEndOfAnOverwriteDropsNoRowForThoseThatWillGo() {
    Random random = new Random(1);
    start(Kind.MEMORY, new Ttl(Ttl.Kind.LATEST, 0, 2));
    state.indexes().follow();
    write(Entries.Kind.INSERT, 0, List.of(new Row(0, 98, ++arrival), new Row(0, 99, ++arrival)));
    Load load = new Load(100, 2, ++arrival, arrival, true, 100, true, Load.Way.STAGED);
    know(load);
    model.add(new Row(0, 1, ++arrival));
    write(Entries.Kind.INSERT, 0, model);
    IntStream.range(0, 3).forEach(round -> state.indexes().upkeep(Duration.ofHours(1)));
    mark(Entries.Kind.TRUNCATE, 0, load.firstArrival());
    check(random);
    assertThat(state.indexes().awaitsLevel()).isTrue();
    state.indexes().levelWith(catalog);
    assertThat(state.indexes().awaitsLevel()).isFalse();
  }
}
