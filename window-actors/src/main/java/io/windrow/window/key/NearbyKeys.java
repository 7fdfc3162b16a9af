package io.windrow.window.key;

import io.windrow.window.protocol.KeyMessage;
import io.windrow.window.protocol.Reply;
import io.windrow.window.shard.Hosting;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys whose entities run on this node. Reads take no lock, so a caller makes a light one on
 * its own thread: the way through the region, the shard and the entity's mailbox takes several
 * times as long. Thread-safe.
 */
public final class NearbyKeys {
  private final Map<String, KeyReader> readers = new ConcurrentHashMap<>();
  private final Hosting hosting;

  public NearbyKeys(Hosting hosting) {
    this.hosting = hosting;
  }

  void add(String entityId, KeyReader reader) {
    readers.put(entityId, reader);
  }

  void remove(String entityId, KeyReader reader) {
    reader.close();
    readers.remove(entityId, reader);
  }

  /** The entity's own answer, or null if the entity has to be asked. */
  public @Nullable Reply evaluate(String entityId, long deploymentId, List<KeyMessage.Call> calls) {
    KeyReader reader = readers.get(entityId);
    if (reader == null || !reader.heat.isMild() || reader.mayBlock()) {
      return null;
    }
    Reply reply = reader.evaluate(deploymentId, calls);
    // Checked afterwards, since the key may go to rest or to another node during the read.
    return reader.isCurrent() && hosting.holdsLease() ? reply : null;
  }
}
