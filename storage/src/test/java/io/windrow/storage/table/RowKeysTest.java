package io.windrow.storage.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.error.Limits;
import io.windrow.core.row.Key;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class RowKeysTest {
  @Test
  void eachShardHasARangeOfItsOwn() {
    Key key = new Key(new byte[] {(byte) 0xFF, 7});
    for (int shard = 0; shard < Limits.SHARDS; shard++) {
      byte[] row = RowKeys.of(shard, key, 5, 6);
      assertThat(
              List.of(RowKeys.startOf(shard), row, RowKeys.startOf(shard + 1), RowKeys.totalsOf(0)))
          .isSortedAccordingTo(Arrays::compareUnsigned);
      assertThat(RowKeys.key(row)).isEqualTo(key);
    }
  }
}
