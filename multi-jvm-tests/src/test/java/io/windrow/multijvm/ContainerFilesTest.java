package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * Starts nodes with the flags and the environment of the files in ops. A failure leaves the logs in
 * target.
 */
@Isolated
@Tag("slow")
class ContainerFilesTest {
  private static final String TABLE =
      "CREATE DATABASE d; USE d; CREATE TABLE t (k int, s string, INDEX (KEY=k))";

  private static List<Child> start(Site site, List<Container> nodes) throws IOException {
    for (Container node : nodes) {
      site.place(node.host());
    }
    return nodes.stream().map(node -> node.start(site)).toList();
  }

  private static List<Api> awaitReady(Site site, List<Container> nodes, List<Child> processes) {
    processes.forEach(process -> process.awaitOutput("Windrow is ready"));
    return nodes.stream().map(node -> node.api(site)).toList();
  }

  private static void awaitJournal(List<Api> nodes, int status) {
    nodes.forEach(
        node ->
            Child.await(
                status + " of /health/journal",
                () -> node.get("/health/journal").status() == status));
  }

  @Test
  void theNodesOfTheComposeFileFollowCassandraToANewAddress() throws IOException {
    try (Site site = new Site("compose")) {
      List<Container> files = Container.ofCompose();
      List<Child> processes = start(site, files);
      processes.get(0).awaitOutput("no address is known for cassandra:9042");
      site.place("cassandra");
      Child cassandra = site.cassandra("cassandra", "cassandra", "");
      List<Api> nodes = awaitReady(site, files, processes);
      nodes.get(0).sql(TABLE + "; INSERT INTO t VALUES (-1, '')");

      cassandra.close();
      awaitJournal(nodes, 503);
      assertThat(nodes).allMatch(Api::isReady);
      site.place("cassandra");
      site.cassandra("cassandra", "cassandra", "");
      awaitJournal(nodes, 200);
      Map<String, ?> everyShard =
          Map.of("value", IntStream.range(0, 500).mapToObj(key -> List.of(key, "")).toList());
      Child.await(
          "a write",
          () ->
              nodes
                      .get(1)
                      .call(
                          "PUT",
                          "/dbs/d/tables/t",
                          everyShard,
                          Duration.ofSeconds(20),
                          "Idempotency-Key",
                          "one")
                      .status()
                  == 200);
      assertThat(nodes.get(2).sql("SELECT count(*) FROM t")).containsExactly(List.of(501L));
    }
  }

  @Test
  void theNodesOfTheKubernetesFileSayThatOneServerIsTooFew() throws IOException {
    try (Site site = new Site("kubernetes")) {
      site.place("cassandra");
      site.cassandra("cassandra", "cassandra", "");
      List<Container> files = Container.ofKubernetes();
      List<Child> processes = start(site, files);
      processes.forEach(
          process ->
              process.awaitOutput(
                  "a replication factor of 3 needs at least 2 servers, and Cassandra has 1"));
      assertThat(files.get(0).api(site).get("/health/live").status()).isEqualTo(200);

      site.place("second");
      site.cassandra("second", "cassandra", "auto_bootstrap: false");
      List<Api> nodes = awaitReady(site, files, processes);
      nodes.get(0).sql(TABLE + "; INSERT INTO t VALUES (1, '')");
      assertThat(nodes.get(2).sql("SELECT k FROM t")).containsExactly(List.of(1L));
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "windrow.three-servers", matches = "true")
  void largeEventsAreRecoveredWithOneOfThreeServersBehind() throws IOException {
    try (Site site = new Site("three-servers")) {
      String yaml = "auto_bootstrap: false\nhinted_handoff_enabled: false";
      Map<String, Child> servers = new HashMap<>();
      for (String name : List.of("cassandra", "second", "third")) {
        site.place(name);
        servers.put(name, site.cassandra(name, "cassandra", yaml));
      }
      List<Container> files =
          Container.ofKubernetes().stream()
              .map(
                  node ->
                      new Container(
                          node.host(),
                          Map.of(
                              "WINDROW_ADMIN_TOKEN",
                              Container.TOKEN,
                              "JAVA_OPTS",
                              "-Xmx6g -Dwindrow.binlog.snapshot-after=1GiB -Dwindrow.binlog.upkeep-interval=1h"),
                          node.command()))
              .toList();
      List<Child> processes = start(site, files);
      Api node = awaitReady(site, files, processes).get(0);
      node.sql(TABLE);

      servers.get("third").close();
      Random random = new Random(1);
      for (int row = 0; row < 40; row++) {
        byte[] noise = new byte[500_000];
        random.nextBytes(noise);
        Map<String, ?> body = Map.of("value", List.of(List.of(1, HexFormat.of().formatHex(noise))));
        String key = "row-" + row;
        Child.await(
            "a write",
            () ->
                node.call(
                            "PUT",
                            "/dbs/d/tables/t",
                            body,
                            Duration.ofSeconds(30),
                            "Idempotency-Key",
                            key)
                        .status()
                    == 200);
      }
      processes.forEach(Child::close);
      site.cassandra("third", "cassandra", yaml);
      servers.get("second").close();

      // The pods have new addresses, and every quorum now has the server that is behind.
      Api next = awaitReady(site, files, start(site, files)).get(1);
      assertThat(next.sql("SELECT count(*), sum(char_length(s)) FROM t"))
          .containsExactly(List.of(40L, 40_000_000L));
    }
  }
}
