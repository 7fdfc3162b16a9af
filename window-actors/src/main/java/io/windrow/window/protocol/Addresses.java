package io.windrow.window.protocol;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import io.windrow.core.row.Key;
import java.util.Base64;

/** Entity ids: {@code 7} for shard 7 itself, and {@code 7.database.key} for a key in it. */
public final class Addresses {

  /** Stored rows lie in the shard that their key hashes to, so this cannot change. */
  private static final HashFunction HASH = Hashing.murmur3_32_fixed();

  private Addresses() {}

  public static int shardOf(int shards, long databaseId, Key key) {
    return (int) ((HASH.hashBytes(key.bytes()).padToLong() + databaseId) % shards);
  }

  public static String ofShard(int shard) {
    return Integer.toString(shard);
  }

  public static String ofKey(int shards, long databaseId, Key key) {
    return shardOf(shards, databaseId, key)
        + "."
        + databaseId
        + "."
        + Base64.getUrlEncoder().withoutPadding().encodeToString(key.bytes());
  }

  public static String shardId(String entityId) {
    int dot = entityId.indexOf('.');
    return dot < 0 ? entityId : entityId.substring(0, dot);
  }

  public static boolean isShard(String entityId) {
    return entityId.indexOf('.') < 0;
  }

  public static long databaseId(String keyId) {
    return Long.parseLong(keyId, keyId.indexOf('.') + 1, keyId.lastIndexOf('.'), 10);
  }

  public static Key key(String keyId) {
    return new Key(Base64.getUrlDecoder().decode(keyId.substring(keyId.lastIndexOf('.') + 1)));
  }
}
