package io.windrow.sharding.placement;

/**
 * What a shard costs.
 *
 * @param node where it ran when it was last measured
 * @param cores the share of a core that its reads and writes have taken lately
 * @param bytes its rows, in memory and on disk
 * @param memoryBytes those in memory
 */
public record Load(String node, double cores, long bytes, long memoryBytes) {
  public static final Load UNKNOWN = new Load("", 0, 0, 0);
}
