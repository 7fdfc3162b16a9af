package io.windrow.window.shard;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.Limits;
import io.windrow.core.row.Key;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.storage.snapshot.SnapshotWriter;
import io.windrow.window.protocol.Receipt;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The encoded receipts of the newest idempotency keys that belong to a shard. The oldest lose their
 * answers first, and are forgotten later.
 */
public final class Receipts {
  private static final int ID_BYTES = 2 * Long.BYTES;

  private final Map<UUID, byte[]> byKey = new LinkedHashMap<>();
  private final Deque<UUID> answered = new ArrayDeque<>();
  private final int shards;
  private long answerBytes;

  Receipts(int shards) {
    this.shards = shards;
  }

  public byte @Nullable [] find(UUID idempotencyKey) {
    return byKey.get(idempotencyKey);
  }

  /** The receipt as the key of its entry in the binlog. */
  public static Key entry(UUID idempotencyKey, byte[] receipt) {
    return new Key(
        ByteBuffer.allocate(ID_BYTES + receipt.length)
            .putLong(idempotencyKey.getMostSignificantBits())
            .putLong(idempotencyKey.getLeastSignificantBits())
            .put(receipt)
            .array());
  }

  void add(byte[] entry) {
    ByteBuffer id = ByteBuffer.wrap(entry);
    UUID key = new UUID(id.getLong(), id.getLong());
    byte[] receipt = Arrays.copyOfRange(entry, ID_BYTES, entry.length);
    byKey.put(key, receipt);
    if (receipt.length > Receipt.BARE_BYTES) {
      answered.add(key);
      answerBytes += receipt.length;
    }
    while (answerBytes > Limits.answerBytesPerShard(shards) && answered.size() > 1) {
      dropOldestAnswer();
    }
    if (byKey.size() > Limits.idempotencyKeysPerShard(shards)) {
      UUID oldest = byKey.keySet().iterator().next();
      if (oldest.equals(answered.peek())) {
        dropOldestAnswer();
      }
      byKey.remove(oldest);
    }
  }

  private void dropOldestAnswer() {
    UUID key = answered.remove();
    byte[] receipt = requireNonNull(byKey.get(key));
    answerBytes -= receipt.length;
    byKey.put(key, Arrays.copyOf(receipt, Receipt.BARE_BYTES));
  }

  void save(SnapshotWriter out) {
    out.putLong(byKey.size());
    byKey.forEach(
        (key, receipt) -> out.putSized(entry(key, receipt).bytes(), ID_BYTES + receipt.length));
  }

  void restore(SnapshotReader in) {
    for (long left = in.getLong(); left > 0; left--) {
      add(in.getSized());
    }
  }
}
