package io.windrow.runtime;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** The base of a test class whose tests share one node. */
abstract class SharedNode {
  @TempDir static Path folder;
  static TestNode db;

  @BeforeAll
  static void start() {
    db = new TestNode(folder, "");
  }

  @AfterAll
  static void stop() {
    db.close();
  }
}
