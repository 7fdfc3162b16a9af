package io.windrow.runtime.source;

import org.jspecify.annotations.Nullable;

/**
 * How a source fares on this node.
 *
 * @param error why it is blocked or failing
 * @param lag how many records all nodes have yet to read, or null if Kafka has not said
 * @param newestTime Kafka's timestamp of the newest record that is stored, or 0
 */
public record SourceStatus(
    State state, @Nullable String error, @Nullable Long lag, long newestTime) {
  static final SourceStatus NEW = new SourceStatus(State.STARTING, null, null, 0);

  /** The names are shown. */
  public enum State {
    STARTING,
    RUNNING,
    /** It has records that it cannot store now. */
    BLOCKED,
    /** It cannot read its topic. */
    FAILING
  }

  public @Nullable Long ageMillis() {
    return newestTime == 0 ? null : Math.max(0, System.currentTimeMillis() - newestTime);
  }
}
