package io.windrow.window.binlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.shard.Written;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PiecesTest {
  private static List<Written> read(List<Cbor> stored) {
    return stored.stream().map(new Pieces()::take).filter(Objects::nonNull).toList();
  }

  @Test
  void aLargeEventComesBackWholeAndOneThatWasCutShortNotAtAll() {
    byte[] entries = new byte[5 * Pieces.PIECE_BYTES];
    new Random(1).nextBytes(entries);
    List<Cbor> parts =
        Pieces.cut(
            new Written(
                Written.FORMAT,
                0,
                0,
                List.of(new Parcel(3, new byte[] {1}), new Parcel(1_023, entries)),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                0));
    assertThat(read(parts.subList(0, 3))).isEmpty();
    Written whole =
        Iterables.getOnlyElement(
            read(Stream.concat(parts.subList(0, 3).stream(), parts.stream()).toList()));
    assertThat(whole.parcels()).extracting(Parcel::shard).containsExactly(3, 1_023);
    assertThat(whole.parcels().get(1).entries()).isEqualTo(entries);
    assertThatThrownBy(() -> read(parts.subList(1, parts.size())))
        .hasMessageContaining("lacks a piece");
  }
}
