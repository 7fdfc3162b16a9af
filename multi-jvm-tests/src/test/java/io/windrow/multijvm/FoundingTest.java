package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** Nodes without seeds on one keyspace, under a role that has rights to nothing else. */
@Isolated
@Tag("slow")
class FoundingTest {
  private static final String READY = "Windrow is ready";
  private static Site site;

  @BeforeAll
  static void start() throws IOException {
    site = new Site("founding");
    site.place("cassandra");
    site.cassandra(
        "cassandra",
        "cassandra",
        "authenticator: PasswordAuthenticator\nauthorizer: CassandraAuthorizer");
    Child.await("the administrator's role", FoundingTest::grant);
  }

  private static boolean grant() {
    try (CqlSession admin =
        CqlSession.builder()
            .addContactPoint(new InetSocketAddress(site.addressOf("cassandra"), Site.CQL_PORT))
            .withLocalDatacenter("datacenter1")
            .withAuthCredentials("cassandra", "cassandra")
            .build()) {
      Consumer<String> run =
          cql -> admin.execute(SimpleStatement.newInstance(cql).setTimeout(Duration.ofMinutes(1)));
      run.accept("CREATE ROLE features WITH PASSWORD = 'secret' AND LOGIN = true");
      for (String keyspace : List.of("race", "pause")) {
        run.accept(
            "CREATE KEYSPACE "
                + keyspace
                + " WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
        run.accept("GRANT ALL ON KEYSPACE " + keyspace + " TO features");
      }
      return true;
    } catch (AllNodesFailedException e) {
      return false;
    }
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  private static Child node(String name, String keyspace, String... more) throws IOException {
    String address = site.place(name);
    return site.start(
        name,
        Map.of("WINDROW_CASSANDRA_PASSWORD", "secret"),
        Stream.concat(
                Stream.of(
                    Child.HOME.resolve("windrow").toString(),
                    "serve",
                    "--port=0",
                    "--data-dir=" + name,
                    "--shared-dir=shared-" + keyspace,
                    "--cassandra=cassandra:9042",
                    "--cluster-host=" + address,
                    "--set=windrow.cluster.cassandra.user=features",
                    "--set=windrow.cluster.cassandra.keyspace=" + keyspace),
                Stream.of(more))
            .toList());
  }

  @Test
  void aKeyspaceThatTheRoleMayNotCreateIsNamedWithItsStatement() throws IOException {
    Child node = node("stranger", "other");
    assertThat(node.awaitExit()).isEqualTo(1);
    assertThat(node.output())
        .contains(
            "no CREATE permission",
            "have an administrator run: CREATE KEYSPACE IF NOT EXISTS other");
  }

  @Test
  void ofTwoNodesThatStartTogetherOneFoundsTheCluster() throws IOException {
    try (Child earlier = node("earlier", "race")) {
      earlier.awaitOutput(READY);
    }
    try (Child one = node("one", "race");
        Child two = node("two", "race")) {
      Child.await("one of them to give up", () -> !one.isAlive() || !two.isAlive());
      assertThat((one.isAlive() ? two : one).output())
          .contains("a cluster already runs")
          .doesNotContain(READY);
      (one.isAlive() ? one : two).awaitOutput(READY);
    }
  }

  /** A paused node has no pulse and gives no answer, as one that is cut off from everything. */
  @Test
  void aClusterThatIsOnlySilentIsNotReplacedUnlessItIsDeclaredGone() throws Exception {
    try (Child paused = node("paused", "pause")) {
      paused.awaitOutput(READY);
      paused.signal("STOP");
      String declared = "windrow.cluster.gone-nodes=" + site.addressOf("paused") + ":7355";
      try (Child careful = node("careful", "pause")) {
        careful.awaitOutput(declared);
        assertThat(careful.output()).doesNotContain(READY);
      }
      try (Child told = node("told", "pause", "--set=" + declared)) {
        told.awaitOutput(READY);
        paused.signal("CONT");
        assertThat(paused.awaitExit()).isEqualTo(1);
        assertThat(paused.output()).contains("Another cluster has taken over the keyspace");
      }
    }
  }
}
