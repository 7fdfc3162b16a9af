package io.windrow.core.timeline;

/** The part of a request that runs where one key's rows are. It is stateless and thread-safe. */
public interface Fragment {
  /** Computes the reply to {@code input}. Only the plan that made the fragment can read either. */
  byte[] evaluate(KeyHistory history, byte[] input);
}
