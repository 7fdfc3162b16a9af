package io.windrow.core.timeline;

/**
 * The rows of a key that has an entity. It stays current, so something can be derived from it and
 * kept.
 */
public interface LiveHistory extends KeyHistory {
  ChangeFeed changes();

  @Override
  default LiveHistory live() {
    return this;
  }
}
