package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShardCountTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 1_024})
  void aStoreKeepsTheNumberThatItWasMadeWith(int shards) {
    List<List<Integer>> rows =
        IntStream.range(0, 3_000).mapToObj(id -> List.of(id, id % 1_000)).toList();
    try (TestNode node =
        new TestNode(
            folder, "windrow.shards = " + shards + ", windrow.binlog.snapshot-after = 2KiB")) {
      for (String mode : List.of("memory", "ssd")) {
        node.sql(
            "CREATE TABLE in_"
                + mode
                + " (id int, k int, INDEX (KEY=id)) OPTIONS (storage_mode='"
                + mode
                + "')");
        node.insert("in_" + mode, rows);
        node.sql("DEPLOY " + mode + "_sum SELECT sum(id) OVER (PARTITION BY k) FROM in_" + mode);
        node.sql("DELETE FROM in_" + mode + " WHERE id = 1005");
      }
    }
    try (TestNode node = new TestNode(folder, "windrow.shards = 64")) {
      assertThat(node.node.shards()).isEqualTo(shards);
      assertThat(node.node.metrics().registry().get("windrow.shard.hosted").gauges())
          .hasSize(shards);
      for (String mode : List.of("memory", "ssd")) {
        assertThat(node.number("SELECT count(*) FROM in_" + mode)).isEqualTo(2_999);
        assertThat(node.request(mode + "_sum", List.of(List.of(0, 5), List.of(0, 999))))
            .containsExactly(List.of(2_010L), List.of(5_997L));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "1025", "many"})
  void aNumberOutOfRangeIsRefused(String shards) {
    assertThatThrownBy(() -> new TestNode(folder, "windrow.shards = " + shards))
        .hasMessage("the number of shards is from 1 to 1024, not " + shards);
  }
}
