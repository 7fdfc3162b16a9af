package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * The fixture is the keyspace of a 0.1.0 cluster that was killed, as CQL. Its shards have a
 * snapshot, a log, or both. Tables m and disk have the rows (id % 500, id) for the ids below 6,000
 * that 7 does not divide.
 */
@Isolated
@Tag("slow")
class KeyspaceUpgradeTest {
  private static final Path FIXTURE = Path.of("src/test/released/0.1.0-keyspace.cql.gz");

  @TempDir Path folder;

  @Test
  void aMigrationThatIsKilledHalfwayGoesOn() throws Exception {
    try (TestCluster cluster = new TestCluster(folder)) {
      cluster.startCassandra();
      try (CqlSession cassandra = connect(cluster)) {
        fill(cassandra);
        long oldChunks = chunks(cassandra, "-chunk-");
        List<TestCluster.Member> majority = cluster.members.subList(0, 2);
        majority.forEach(TestCluster.Member::start);
        for (long start = System.nanoTime();
            chunks(cassandra, "-part-") == 0;
            LockSupport.parkNanos(10_000_000)) {
          assertThat(System.nanoTime() - start)
              .as("the wait for the migration")
              .isLessThan(120_000_000_000L);
        }
        majority.forEach(TestCluster.Member::kill);
        assertThat(chunks(cassandra, "-chunk-"))
            .as("old chunks at the kill")
            .isBetween(1L, oldChunks);

        cluster.start(0, 1);
        checkRows(cluster.node(1).api);
        Child.await("the old chunks to go", () -> chunks(cassandra, "-chunk-") == 0);
        majority.forEach(TestCluster.Member::kill);
        cluster.start(0, 1);
        checkRows(cluster.node(0).api);
      }
    }
  }

  private static CqlSession connect(TestCluster cluster) {
    InetSocketAddress address =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), cluster.cqlPort);
    Child.await("Cassandra", () -> Child.listens(address));
    return CqlSession.builder().addContactPoint(address).withLocalDatacenter("datacenter1").build();
  }

  private static ResultSet execute(CqlSession cassandra, String cql) {
    return cassandra.execute(SimpleStatement.newInstance(cql).setTimeout(Duration.ofMinutes(1)));
  }

  private static void fill(CqlSession cassandra) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(FIXTURE))) {
      new String(in.readAllBytes(), UTF_8).lines().forEach(cql -> execute(cassandra, cql));
    }
  }

  private static long chunks(CqlSession cassandra, String kind) {
    return Streams.stream(execute(cassandra, "SELECT persistence_id FROM windrow.snapshots"))
        .filter(row -> row.getString(0).contains(kind))
        .count();
  }

  private static void checkRows(Api api) {
    List<List<Long>> rows =
        LongStream.range(0, 6_000)
            .filter(id -> id % 7 != 0)
            .mapToObj(id -> List.of(id % 500, id))
            .toList();
    for (String table : List.of("m", "disk")) {
      assertThat(api.sql("SELECT * FROM " + table)).isEqualTo(rows);
      assertThat(api.sql("SELECT k FROM " + table + " WHERE id IN (1, 7, 5998)"))
          .containsExactly(List.of(1L), List.of(498L));
    }
    // Deployment f has the count and the sum of the ids of a key in both tables, and of the
    // request.
    LongSummaryStatistics ids =
        rows.stream()
            .filter(row -> row.get(0) == 3)
            .mapToLong(row -> row.get(1))
            .summaryStatistics();
    assertThat(
            api.call("POST", "/dbs/d/deployments/f", Map.of("input", List.of(List.of(3, 10_000))))
                .numbers())
        .containsExactly(List.of(2 * ids.getCount() + 1, 2 * ids.getSum() + 10_000));
  }
}
