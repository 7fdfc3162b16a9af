package io.windrow.multijvm;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * One cluster goes through each fault in turn, under a writer and a reader. A failure leaves the
 * logs in target/cluster.
 */
@Isolated
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class ClusterTest {
  private static final String FEATURES =
      "SELECT id, sum(v) OVER w, count_where(v, v < at(v, 0) * ?) OVER w FROM history WINDOW w AS (PARTITION BY k ORDER BY id ROWS 400 PRECEDING)";

  private static TestCluster cluster;
  private static Workload workload;
  private static boolean broken;

  @BeforeAll
  static void start() throws Exception {
    Path folder = Path.of("target/cluster").toAbsolutePath();
    if (Files.exists(folder)) {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    cluster = new TestCluster(Files.createDirectories(folder));
    cluster.shardCount = Integer.getInteger("windrow.cluster.shards", 32);
    cluster.startCassandra();
    cluster.start(0, 1, 2);
    cluster.node(0).api.sql("CREATE DATABASE d");
    workload = new Workload(cluster);
    cluster.awaitBalance();
  }

  @AfterAll
  static void stop() throws IOException {
    if (workload != null) {
      workload.close();
    }
    cluster.close();
  }

  private interface Fault {
    void run() throws Exception;
  }

  /**
   * After one failure the cluster is in no known state, and the other faults would only wait out
   * their timeouts.
   */
  private static void survives(Fault fault) throws Exception {
    assertThat(broken).as("an earlier fault has failed").isFalse();
    broken = true;
    cluster.awaitRest();
    workload.awaitProgress();
    fault.run();
    cluster.awaitBalance();
    workload.check();
    broken = false;
  }

  /**
   * The others take over without the node. Until then they may refuse writes to its keys, and its
   * standbys answer the reads.
   */
  private static void takenOver(Fault fault) throws Exception {
    long refusedReads = workload.refusedReads.get();

    fault.run();
    cluster.awaitBalance();
    workload.check();
    assertThat(workload.refusedReads.get()).as(workload.lastRefusal).isEqualTo(refusedReads);
    assertThat(ofHealthyNodes("windrow_standby_reads_total")).isPositive();
    assertThat(ofHealthyNodes("windrow_standby_promotions_total")).isPositive();
    assertThat(ofHealthyNodes("windrow_remote_writes_total"))
        .isGreaterThan(ofHealthyNodes("windrow_remote_write_frames_total"));
  }

  private static double ofHealthyNodes(String metric) {
    return cluster.healthy().stream().mapToDouble(member -> member.api.metric(metric)).sum();
  }

  @Test
  @Order(1)
  void anyNodeTakesAnyCallOfAnySize() throws Exception {
    survives(
        () -> {
          // A row is larger than a piece of an event, and than a dozen frames of remoting.
          byte[] noise = new byte[1_500_000];
          new Random(1).nextBytes(noise);
          String large = HexFormat.of().formatHex(noise);
          cluster
              .node(0)
              .api
              .sql(
                  "CREATE TABLE big (k int, n int, s string, INDEX (KEY=k), INDEX (KEY=n)); SET GLOBAL job_timeout = 7");
          cluster
              .node(1)
              .api
              .sql(
                  "DEPLOY big SELECT k, max(s) OVER (PARTITION BY n), '"
                      + large.substring(0, 400_000)
                      + "' FROM big");
          for (int node = 0; node < 3; node++) {
            cluster
                .node(node)
                .api
                .call("PUT", "/dbs/d/tables/big", Map.of("value", List.of(List.of(node, 7, large))))
                .data();
            JsonNode features =
                cluster
                    .node(node)
                    .api
                    .call(
                        "POST",
                        "/dbs/d/deployments/big",
                        Map.of("input", Collections.nCopies(2, List.of(0, 7, "0".repeat(300_000)))))
                    .data();
            List<Object> row = List.of(0, large, large.substring(0, 400_000));
            assertThat(features.get("data").equals(Api.JSON.valueToTree(List.of(row, row))))
                .isTrue();
            assertThat(
                    cluster
                        .node(node)
                        .api
                        .sql(
                            "SELECT count(s) OVER (PARTITION BY n) FROM big CONFIG (values = (0, 7, ''))"))
                .containsExactly(List.of(node + 2L));
            assertThat(cluster.node(node).api.sql("online", "SHOW VARIABLES").body())
                .contains("[\"job_timeout\",\"7\"]");
          }
          assertThat(cluster.node(2).api.sql("SELECT k, char_length(s) FROM big"))
              .containsExactly(
                  List.of(0L, 3_000_000L), List.of(1L, 3_000_000L), List.of(2L, 3_000_000L));
          Api first = cluster.node(0).api;
          first.sql("CREATE TABLE named (k string, INDEX (KEY=k))");
          Function<Integer, Api.Answer> lookUp =
              length ->
                  first.sql(
                      "online",
                      "SELECT k FROM named WHERE k = '" + large.substring(0, length) + "'");
          assertThat(lookUp.apply(16_000).numbers()).isEmpty();
          first.sql("INSERT INTO named VALUES ('" + large.substring(0, 300_000) + "')");
          assertThat(lookUp.apply(300_000).numbers()).hasSize(1);
          cluster.node(2).api.sql("TRUNCATE big");
          assertThat(
                  cluster.node(0).api.sql("INSERT INTO big VALUES (5, 5, ''); SELECT k FROM big"))
              .containsExactly(List.of(5L));
          assertThat(cluster.node(1).api.sql("SHOW COMPONENTS")).hasSize(3);
        });
  }

  @Test
  @Order(1)
  void anOverwriteShowsWholeOnEveryNode() throws Exception {
    survives(ClusterTest::overwriteBesideRequests);
  }

  /**
   * The table is on disk, and is still there with the last load's rows when the whole cluster
   * restarts.
   */
  private static void overwriteBesideRequests() throws Exception {
    Api loader = cluster.node(0).api;
    loader.sql(
        IntStream.range(0, 6_400)
            .mapToObj(id -> "(" + id + ")")
            .collect(joining(",", "CREATE TABLE ids (id int); INSERT INTO ids VALUES ", "")));
    loader.sql(
        "CREATE TABLE loaded (k int, v int, INDEX (KEY=k)) OPTIONS (storage_mode='ssd'); DEPLOY loaded SELECT sum(v) OVER (PARTITION BY k) FROM loaded");
    Map<String, ?> everyKey =
        Map.of("input", IntStream.range(0, 64).mapToObj(key -> List.of(key, 0)).toList());
    CompletableFuture<Void> loads =
        CompletableFuture.runAsync(
            () ->
                IntStream.rangeClosed(1, 3)
                    .forEach(
                        v ->
                            loader
                                .sql(
                                    "onsync",
                                    "SELECT id % 64, "
                                        + v
                                        + " FROM ids INTO OUTFILE 'loaded.csv' OPTIONS (mode='overwrite', header=false); LOAD DATA INFILE 'loaded.csv' INTO TABLE loaded OPTIONS (mode='overwrite', header=false)")
                                .data()));
    for (int call = 0; !loads.isDone(); call++) {
      assertThat(
              Set.copyOf(
                  cluster
                      .node(call % 3)
                      .api
                      .call("POST", "/dbs/d/deployments/loaded", everyKey)
                      .numbers()))
          .hasSize(1);
    }
    loads.join();
  }

  @Test
  @Order(2)
  void theOldestNodeIsKilled() throws Exception {
    survives(
        () -> {
          takenOver(
              () -> {
                cluster.node(0).kill();
                Api.Answer change = cluster.node(1).api.sql("onsync", "CREATE TABLE maybe (k int)");
                assertThat(change.status()).isEqualTo(503);
                assertThat(change.body()).contains("the node that keeps the catalog");
              });
          cluster.node(1).api.sql("CREATE TABLE later (k int)");
          assertThat(cluster.node(2).api.sql("online", "SHOW JOBS").body())
              .as("the jobs of the node that is down")
              .contains("loaded.csv", "FINISHED");
          cluster.start(0);
        });
  }

  @Test
  @Order(3)
  void aNodeIsKilledInTheMiddleOfAnotherNodesBackfill() throws Exception {
    Files.write(
        cluster.folder.resolve("history.csv"),
        IntStream.range(0, 300_000)
            .mapToObj(id -> id + "," + id % 97 + "," + id * 7919L % 1_000 / 7.0)
            .toList());
    String table = "CREATE TABLE history (id int, k int, v double); ";
    Child alone =
        Child.windrow(
            cluster.folder.resolve("alone.log"),
            "",
            "backfill",
            Files.writeString(
                cluster.folder.resolve("features.sql"), table + FEATURES.replace("?", "2")),
            "--table",
            "history=history.csv",
            "--option",
            "header=false",
            "--out",
            "alone.csv");
    assertThat(alone.awaitExit()).as(alone.output()).isZero();
    survives(
        () -> {
          cluster
              .node(0)
              .api
              .sql(
                  "offsync",
                  table
                      + "LOAD DATA INFILE 'history.csv' INTO TABLE history OPTIONS (header=false)")
              .data();
          long job =
              cluster
                  .node(1)
                  .api
                  .call(
                      "POST",
                      "/dbs/d",
                      Map.of(
                          "mode",
                          "offasync",
                          "sql",
                          FEATURES + " INTO OUTFILE 'shared.csv'",
                          "input",
                          Map.of("schema", List.of("Int32"), "data", List.of(2))))
                  .numbers()
                  .get(0)
                  .get(0);
          Child.await(
              "a task on node 2",
              () -> cluster.node(2).api.metric("windrow_backfill_tasks_total") > 0);
          takenOver(
              () -> {
                cluster.node(2).kill();
                assertThat(cluster.folder.resolve("shared.csv")).doesNotExist();
              });
          Child.await(
              "the job",
              () ->
                  cluster.node(0).api.sql("online", "SHOW JOB " + job).body().contains("FINISHED"));
          assertThat(cluster.node(0).api.metric("windrow_backfill_tasks_total")).isPositive();
          List<String> shared = Files.readAllLines(cluster.folder.resolve("shared.csv"));
          // The header spells the parameter as it was written.
          assertThat(
                  shared
                      .subList(1, shared.size())
                      .equals(
                          Files.readAllLines(cluster.folder.resolve("alone.csv"))
                              .subList(1, 300_001)))
              .isTrue();
          cluster.start(2);
        });
  }

  @Test
  @Order(4)
  void aNodeIsPausedPastFailureDetection() throws Exception {
    survives(
        () -> {
          takenOver(
              () -> {
                cluster.node(1).faulted = true;
                cluster.node(1).process.signal("STOP");
              });
          cluster.node(1).process.signal("CONT");
          assertThat(cluster.node(1).process.awaitExit()).isEqualTo(1);
          cluster.start(1);
        });
  }

  @Test
  @Order(5)
  void aNodeIsCutOffFromTheOthersButNotFromCassandra() throws Exception {
    survives(
        () -> {
          TestCluster.Member alone = cluster.node(0);
          takenOver(
              () -> {
                alone.faulted = true;
                cluster.members.forEach(
                    member ->
                        member.link.cut(
                            source -> member.equals(alone) || source.equals(alone.source())));
              });
          assertThat(alone.process.awaitExit()).isEqualTo(1);
          // A supervisor starts it again at once. It is the first seed, and reaches no other.
          alone.start();
          Child.await(
              "the node to hold back",
              () -> alone.process.output().contains("this node founds none"));
          for (TestCluster.Member member : cluster.members) {
            member.link.heal();
          }
          alone.awaitReady();
        });
  }

  @Test
  @Order(6)
  void cassandraGoesDownAndComesBack() throws Exception {
    survives(
        () -> {
          long refusals = workload.refusals.get();
          cluster.cassandra.close();
          Child.await("refused writes", () -> workload.refusals.get() > refusals + 10);
          long answers = workload.answers.get();
          Child.await("reads without Cassandra", () -> workload.answers.get() > answers + 10);
          cluster.startCassandra();
        });
  }

  @Test
  @Order(7)
  void aFourthNodeTakesShardsWhileEveryCallSucceeds() throws Exception {
    survives(
        () -> {
          long refusals = workload.refusals.get();
          cluster.start(3);
          cluster.awaitBalance();
          workload.awaitProgress();
          assertThat(workload.refusals.get()).as(workload.lastRefusal).isEqualTo(refusals);
        });
  }

  @Test
  @Order(8)
  void aFullNodeStopsWritesThroughEveryNode() throws Exception {
    survives(
        () ->
            workload.pausedFor(
                () -> {
                  Api api = cluster.node(0).api;
                  AtomicInteger key = new AtomicInteger();
                  Supplier<Api.Answer> write =
                      () ->
                          api.call(
                              "PUT",
                              "/dbs/d/tables/filler",
                              Map.of(
                                  "value",
                                  List.of(List.of(key.incrementAndGet(), "x".repeat(500_000)))));
                  api.sql("CREATE TABLE filler (k int, s string, INDEX (KEY=k))");
                  Child.await("a refusal", () -> write.get().status() != 200);
                  Api.Answer refused = write.get();
                  assertThat(refused.status()).isEqualTo(413);
                  assertThat(refused.body())
                      .contains(cluster.node(3).link.port() + " is over its max_memory_mb");
                  Child.await(
                      "the full node to say that it has no room for standbys",
                      () ->
                          cluster
                              .node(3)
                              .process
                              .output()
                              .contains("lacks the memory for a standby"));
                  api.sql("DROP TABLE filler");
                  for (TestCluster.Member member : cluster.members) {
                    Child.await(
                        "room",
                        () ->
                            member.api.sql("onsync", "INSERT INTO later VALUES (1)").status()
                                == 200);
                  }
                }));
  }

  @Test
  @Order(9)
  void aNodeIsKilledAsItsShardsStartToLeaveIt() throws Exception {
    survives(
        () -> {
          TestCluster.Member leaving = cluster.node(3);
          takenOver(
              () -> {
                workload.pausedFor(
                    () -> {
                      // It asks for its shards to be moved, and never hears that the moves begin.
                      leaving.faulted = true;
                      leaving.link.cut(source -> true);
                      leaving.process.stop();
                      Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
                      leaving.kill();
                    });
              });
          leaving.link.heal();
        });
  }

  @Test
  @Order(10)
  void nodesRestartInTurnWhileEveryCallSucceeds() throws Exception {
    survives(
        () -> {
          long refusals = workload.refusals.get();
          for (int number : List.of(2, 1, 0)) {
            cluster.node(number).faulted = true;
            cluster.node(number).process.stop();
            assertThat(cluster.node(number).process.awaitExit()).isEqualTo(143);
            cluster.start(number);
          }
          assertThat(workload.refusals.get()).as(workload.lastRefusal).isEqualTo(refusals);
        });
  }

  @Test
  @Order(11)
  void theWholeClusterRestarts() throws Exception {
    survives(
        () -> {
          cluster.healthy().forEach(member -> member.faulted = true);
          cluster.members.forEach(TestCluster.Member::kill);
          cluster.start(0, 1, 2);
          assertThat(cluster.node(2).api.sql("SELECT k FROM big")).containsExactly(List.of(5L));
          assertThat(cluster.node(1).api.sql("offsync", "SELECT count(*) FROM history").numbers())
              .containsExactly(List.of(300_000L));
          assertThat(cluster.node(1).api.sql("SELECT count(*), sum(v) FROM loaded"))
              .containsExactly(List.of(6_400L, 19_200L));
        });
    workload.close();
  }

  @Test
  @Order(12)
  void aSingleNodesDataMovesIntoTheCluster() throws IOException {
    try (Single single =
        new Single(
                Files.createDirectory(cluster.folder.resolve("single")),
                "",
                "--file-root=" + cluster.folder)
            .start()) {
      single.api.sql(
          "CREATE DATABASE moved; USE moved; CREATE TABLE t (k int, v int); INSERT INTO t VALUES (1, 20), (1, 21); DEPLOY f SELECT sum(v) OVER (PARTITION BY k) FROM t");
      for (List<String> step :
          List.of(
              List.of("backup", single.api.url()), List.of("restore", cluster.node(1).api.url()))) {
        Child command =
            Child.windrow(
                cluster.folder.resolve(step.get(0) + ".log"),
                "",
                step.get(0),
                "--url",
                step.get(1),
                "backup");
        assertThat(command.awaitExit()).as(command.output()).isZero();
      }
    }
    assertThat(cluster.node(2).api.sql("CALL moved.f(1, 1)")).containsExactly(List.of(42L));
  }

  @Test
  @Order(13)
  void aNodeWithoutSeedsFoundsNoSecondClusterOnTheJournal() {
    try (Child second =
        Child.windrow(
            cluster.folder.resolve("second.log"),
            "",
            "serve",
            "--port=0",
            "--data-dir=second",
            "--shared-dir=shared",
            "--cassandra=" + cluster.cassandraAddress(),
            "--cluster-port=" + Child.freePort())) {
      assertThat(second.awaitExit()).isEqualTo(1);
      assertThat(second.output()).contains("a cluster already runs on this Cassandra keyspace");
    }
  }

  @Test
  @Order(14)
  void aNodeWithAForeignCertificateCannotJoin() {
    TestCluster.Member stranger = cluster.node(3);
    cluster.keys = Keys.create(cluster.folder.resolve("foreign.p12"));
    stranger.start();
    Child.await(
        "the refusal", () -> stranger.process.output().contains("Couldn't join seed nodes"));
    assertThat(cluster.node(0).api.sql("SHOW COMPONENTS")).hasSize(3);
  }
}
