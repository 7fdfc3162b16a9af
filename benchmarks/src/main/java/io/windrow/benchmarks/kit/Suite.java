package io.windrow.benchmarks.kit;

import java.nio.file.Path;

/** Measurements that belong together. A suite fails if the answers that it compares differ. */
public interface Suite {
  /** {@code folder} is empty, and is deleted afterwards. */
  void run(Path folder, Report report) throws Exception;

  default String heap() {
    return "6g";
  }
}
