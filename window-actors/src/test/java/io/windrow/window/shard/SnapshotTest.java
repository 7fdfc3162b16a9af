package io.windrow.window.shard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.atIndex;

import com.google.common.collect.Iterables;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.core.type.ScalarType;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Parcels;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnapshotTest {
  private static final Database DATABASE = new Database(1, "d");
  private static final Table TABLE =
      new Table(
          2,
          DATABASE,
          "t",
          List.of(new TableColumn("s", ScalarType.STRING)),
          List.of(new Index(3, "i", List.of("s"), null, "Z", Ttl.NONE, true)),
          Map.of());

  private static ShardState newState() {
    return TestShard.empty(TABLE, null, new Hosting(false));
  }

  private static ShardState filled(Random random, int rows, int longest) {
    Parcels parcels = new Parcels();
    for (int row = 1; row <= rows; row++) {
      parcels.add(
          random.nextInt(2),
          Entries.Kind.INSERT,
          3,
          new Key(new byte[] {(byte) random.nextInt(9)}),
          random.nextLong() >> random.nextInt(64),
          row,
          TABLE.layout().encode(List.of("\0é".repeat(random.nextInt(longest)))),
          0);
    }
    ShardState state = newState();
    state.apply(
        5,
        new Written(
            Written.FORMAT,
            0,
            0,
            parcels.toList(),
            List.of(new Written.Mark(4, 8)),
            List.of(),
            List.of(new UUID(1, 2)),
            List.of(77L)));
    return state;
  }

  private static List<Object> contents(ShardState state) {
    Set<String> rows = new TreeSet<>();
    state
        .walk(3, new byte[0])
        .step(
            Long.MAX_VALUE,
            (time, arrival, data, at) ->
                rows.add(time + " " + arrival + " " + TABLE.layout().decode(data, at)));
    return List.of(
        rows,
        state.offset(),
        state.highestArrival(),
        state.received(4),
        state.outbox().bytes(),
        state.hasSeen(new UUID(1, 2)),
        state.hasSeen(77));
  }

  private static List<byte[]> chunks(ShardState state) {
    return Stream.generate(state.save()::nextChunk).takeWhile(Objects::nonNull).toList();
  }

  private static ShardState restored(List<byte[]> chunks) {
    ShardState state = newState();
    state.restore(new ArrayDeque<>(chunks));
    return state;
  }

  @Test
  void aStateComesBackWhole() {
    Random random = new Random(8);
    for (int round = 0; round < 20; round++) {
      ShardState state = filled(random, random.nextInt(300), round % 5 == 0 ? 20_000 : 40);
      state.claim(1, new Key(new byte[] {1}));
      List<Object> back = contents(restored(chunks(state)));
      assertThat(back.equals(contents(state))).isTrue();
      assertThat((Set<?>) back.get(0)).isNotEmpty();
      assertThat(back.subList(1, back.size()))
          .startsWith(5L)
          .contains(8L, atIndex(2))
          .endsWith(true, true);
    }
  }

  @Test
  void aWalkGoesOnFromItsBookmarkInARestoredState() {
    Random random = new Random(10);
    for (int round = 0; round < 20; round++) {
      ShardState state = filled(random, random.nextInt(300), 40);
      List<Long> whole = new ArrayList<>();
      state
          .walk(3, new byte[0])
          .step(Long.MAX_VALUE, (time, arrival, data, at) -> whole.add(arrival));
      List<Long> inSteps = new ArrayList<>();
      byte[] bookmark = {};
      do {
        state = restored(chunks(state));
        state.claim(1, new Key(new byte[] {(byte) random.nextInt(9)}));
        Walk walk = state.walk(3, bookmark);
        walk.step(1 + random.nextInt(900), (time, arrival, data, at) -> inSteps.add(arrival));
        bookmark = walk.bookmark();
      } while (bookmark.length > 0);
      assertThat(inSteps).isNotEmpty().isEqualTo(whole);
    }
  }

  @Test
  void damageIsAlwaysFound() {
    Random random = new Random(9);
    byte[] whole = Iterables.getOnlyElement(chunks(filled(random, 30, 10)));
    for (int round = 0; round < 3_000; round++) {
      byte[] damaged =
          Arrays.copyOf(
              whole, round % 4 == 0 ? 1 + random.nextInt(whole.length - 1) : whole.length);
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 + random.nextInt(255));
      assertThatThrownBy(() -> restored(List.of(damaged)))
          .isInstanceOf(WindrowException.class)
          .hasMessageContaining("the snapshot of shard 0");
    }
  }
}
