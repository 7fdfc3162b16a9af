package io.windrow.window.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Item;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.Offset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OffsetsTest {
  @Test
  void aSnapshotHasTheLastOffsetsOfTheSourcesThatExistOrAreNotKnownYet() {
    Offsets offsets = new Offsets();
    for (long source : List.of(4L, 5L, 10L)) {
      offsets.add(source, new Offset(300, 1, new byte[] {1}).encode());
      offsets.add(source, new Offset(300, 2, new byte[] {(byte) source}).encode());
    }
    SnapshotWriter out = new SnapshotWriter();
    offsets.save(
        out,
        new Catalog(
            9,
            List.of(),
            List.of(),
            List.of(),
            List.of(new Item(4, Item.Kind.SOURCE, "s", Map.of()))));
    Offsets restored = new Offsets();
    restored.restore(new SnapshotReader("test", out.finish().iterator()));
    assertThat(restored.of(4).get(300))
        .usingRecursiveComparison()
        .isEqualTo(new Offset(300, 2, new byte[] {4}));
    assertThat(restored.of(5)).isEmpty();
    assertThat(restored.of(10)).containsOnlyKeys(300);
  }
}
