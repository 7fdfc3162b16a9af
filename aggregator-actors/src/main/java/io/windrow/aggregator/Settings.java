package io.windrow.aggregator;

import com.typesafe.config.Config;
import java.time.Duration;

/** The settings under {@code windrow.pre-aggregation}. */
record Settings(
    boolean enabled,
    int longFrameRows,
    int bucketRows,
    int fanOut,
    long largestState,
    long mostBytes,
    Duration reviewInterval) {
  static final String PATH = "windrow.pre-aggregation";

  static Settings of(Config root) {
    Config config = root.getConfig(PATH);
    return new Settings(
        config.getBoolean("enabled"),
        Math.max(1, config.getInt("long-frame-rows")),
        Math.max(1, config.getInt("bucket-rows")),
        Math.max(2, config.getInt("fan-out")),
        config.getBytes("largest-state"),
        (long) (config.getDouble("heap-share") * (double) Runtime.getRuntime().maxMemory()),
        config.getDuration("review-interval"));
  }
}
