package io.windrow.window.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.error.Limits;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.Receipt;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReceiptsTest {
  private final Receipts receipts = new Receipts(32);

  private void add(int number, int answerBytes) {
    receipts.add(
        Receipts.entry(
                new UUID(0, number), new Receipt(number, 3, 7, new byte[answerBytes]).encode())
            .bytes());
  }

  private static Receipt find(Receipts in, int number) {
    byte[] found = in.find(new UUID(0, number));
    return found == null ? null : Receipt.decode(found);
  }

  @Test
  void theOldestLoseTheirAnswersFirstAndThenTheirKeys() {
    add(0, 0);
    add(1, Limits.answerBytesPerShard(32) / 2);
    assertThat(find(receipts, 0).answer()).isEmpty();
    add(2, 2 * Limits.answerBytesPerShard(32));
    assertThat(find(receipts, 1)).isEqualTo(new Receipt(1, 3, 7, null));
    assertThat(find(receipts, 2).answer()).hasSize(2 * Limits.answerBytesPerShard(32));
    IntStream.range(3, 4 + Limits.idempotencyKeysPerShard(32)).forEach(number -> add(number, 1));

    SnapshotWriter out = new SnapshotWriter();
    receipts.save(out);
    Receipts restored = new Receipts(32);
    restored.restore(new SnapshotReader("test", out.finish().iterator()));
    assertThat(find(restored, 3)).isNull();
    assertThat(find(restored, 4).answer()).hasSize(1);
  }
}
