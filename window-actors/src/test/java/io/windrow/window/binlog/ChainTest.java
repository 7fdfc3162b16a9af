package io.windrow.window.binlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.shard.Written;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChainTest {
  private static final Chain.Fence FENCE = new Chain.Fence(1);

  private static Written after(long previous, Parcel... parcels) {
    return new Written(
        Written.FORMAT,
        previous,
        0,
        List.of(parcels),
        List.of(),
        List.of(),
        List.of(),
        List.of(),
        0);
  }

  private static Map<Long, Written> replay(List<?> stored) {
    Map<Long, Written> applied = new LinkedHashMap<>();
    Chain chain = new Chain(0, applied::put);
    for (int i = 0; i < stored.size(); i++) {
      chain.replayed(i + 1, stored.get(i));
    }
    chain.finish();
    return applied;
  }

  @Test
  void aLostWritersEventCountsOnlyIfItsSuccessorSawIt() {
    assertThat(replay(List.of(FENCE, after(0), after(2), after(2), after(4))).keySet())
        .containsExactly(2L, 4L, 5L);
    assertThat(replay(List.of(FENCE, after(0), after(2), FENCE, after(3))).keySet())
        .containsExactly(2L, 3L, 5L);
    assertThat(replay(List.of(FENCE, after(0), after(2), after(2), after(3))).keySet())
        .containsExactly(2L, 3L, 5L);
  }

  @Test
  void aLargeEventComesBackWholeAndOneThatWasCutShortNotAtAll() {
    byte[] entries = new byte[5 * Chain.PIECE_BYTES];
    new Random(1).nextBytes(entries);
    List<Cbor> parts = Chain.cut(after(0, new Parcel(3, new byte[] {1}), new Parcel(9, entries)));
    assertThat(replay(parts.subList(0, 3))).isEmpty();
    Written whole =
        Iterables.getOnlyElement(
            replay(
                    Stream.of(parts.subList(0, 3), List.of(FENCE), parts)
                        .flatMap(List::stream)
                        .toList())
                .values());
    assertThat(whole.parcels()).extracting(Parcel::shard).containsExactly(3, 9);
    assertThat(whole.parcels().get(1).entries()).isEqualTo(entries);
  }

  @Test
  void aGapIsAnErrorAndNeverPassedOver() {
    assertThatThrownBy(() -> replay(List.of(FENCE, FENCE, after(2))))
        .hasMessageContaining("lacks what came before offset 3");
  }
}
