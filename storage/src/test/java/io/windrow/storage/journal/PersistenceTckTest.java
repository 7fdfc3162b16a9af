package io.windrow.storage.journal;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.pekko.persistence.CapabilityFlag;
import org.apache.pekko.persistence.japi.journal.JavaJournalSpec;
import org.apache.pekko.persistence.japi.snapshot.JavaSnapshotStoreSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.scalatest.Reporter;
import org.scalatest.events.Event;
import org.scalatest.events.TestSucceeded;
import org.scalatest.tools.Runner;

/** The Pekko Persistence TCK, which is written for ScalaTest. */
public class PersistenceTckTest {
  private static final AtomicInteger PASSED = new AtomicInteger();

  @TempDir static Path folder;

  private static Config settings(String name) {
    return ConfigFactory.parseMap(
        Map.of(
            "windrow.data-dir", folder.resolve(name).toString(),
            "pekko.persistence.journal.plugin", "windrow.journal.rocksdb",
            "pekko.persistence.snapshot-store.plugin", "windrow.snapshot.rocksdb",
            "pekko.test.single-expect-default", "20s",
            "pekko.loglevel", "OFF"));
  }

  @Test
  void theJournalPasses() {
    run(Journal.class, 15);
  }

  @Test
  void theSnapshotStorePasses() {
    run(Snapshots.class, 12);
  }

  private static void run(Class<?> suite, int leastSpecs) {
    PASSED.set(0);
    assertThat(
            Runner.run(
                new String[] {
                  "-s", suite.getName(), "-oNCXEHLOPQRW", "-C", Counter.class.getName()
                }))
        .isTrue();
    assertThat(PASSED.get()).isGreaterThanOrEqualTo(leastSpecs);
  }

  public static class Counter implements Reporter {
    @Override
    public void apply(Event event) {
      PASSED.addAndGet(event instanceof TestSucceeded ? 1 : 0);
    }
  }

  public static class Journal extends JavaJournalSpec {
    public Journal() {
      super(settings("journal"));
    }

    @Override
    public CapabilityFlag supportsRejectingNonSerializableObjects() {
      return CapabilityFlag.on();
    }

    @Override
    public CapabilityFlag supportsMetadata() {
      return CapabilityFlag.on();
    }
  }

  public static class Snapshots extends JavaSnapshotStoreSpec {
    public Snapshots() {
      super(settings("snapshots"));
    }

    @Override
    public CapabilityFlag supportsMetadata() {
      return CapabilityFlag.on();
    }
  }
}
