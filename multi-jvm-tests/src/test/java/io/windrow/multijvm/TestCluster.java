package io.windrow.multijvm;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Stopwatch;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Cassandra and up to four nodes, as processes. The first three are the seeds. */
final class TestCluster implements AutoCloseable {
  /**
   * With five JVMs on two cores, a collector's threads would spin while they wait for each other.
   * The optimizing compiler is on, since some races show only in its code.
   */
  private static final String FRUGAL =
      "-XX:TieredStopAtLevel=4 -XX:-UseParallelGC -XX:+UseSerialGC -XX:-UseTransparentHugePages";

  final class Member {
    final int number;
    final Api api = new Api(Child.freePort());
    final int bindPort = Child.freePort();
    final Link link = new Link(bindPort);
    volatile Child process;

    /** While it is, calls to it may go unanswered. */
    volatile boolean faulted = true;

    Member(int number) throws IOException {
      this.number = number;
    }

    String source() {
      return "127.0.0." + (10 + number);
    }

    void start() {

      String seeds =
          members.subList(0, 3).stream()
              .map(seed -> "127.0.0.1:" + seed.link.port())
              .collect(joining(","));
      process =
          Child.windrow(
              folder.resolve("node" + number + ".log"),
              FRUGAL,
              "serve",
              "--port",
              api.port(),
              "--data-dir",
              "node" + number,
              "--shared-dir",
              "shared",
              "--cassandra",
              cassandraAddress(),
              "--max-memory-mb",
              number == 3 ? 16 : 0, // the fourth node is small
              "--shards",
              shardCount,
              "--seed-nodes",
              seeds,
              "--cluster-port",
              link.port(),
              "--set",
              "pekko.remote.artery.bind.port=" + bindPort,
              "--set",
              "pekko.remote.artery.advanced.tcp.outbound-client-hostname=" + source(),
              "--set",
              "windrow.cluster.placement.interval=500ms",
              "--set",
              "windrow.cluster.placement.moves-at-once=16",
              "--set",
              "windrow.cluster.least-shared-bytes=1",
              "--set",
              "windrow.binlog.snapshot-after=200KiB",
              "--set",
              "windrow.cluster.tls.key-store=" + keys,
              "--set",
              "windrow.cluster.tls.trust-store=" + trusted,
              "--set",
              "windrow.cluster.tls.password=" + Keys.PASSWORD);
    }

    void awaitReady() {
      Child.await(
          "node " + number,
          () -> {
            assertThat(process.isAlive()).as(process.output()).isTrue();
            return api.isReady();
          });
      faulted = false;
    }

    void kill() {
      faulted = true;
      process.close();
    }
  }

  final List<Member> members = new ArrayList<>();
  final Path folder;
  private final Path trusted;

  /** The certificate of the nodes that start from now on. */
  Path keys;

  final int cqlPort = Child.freePort();
  private final int storagePort = Child.freePort();
  Child cassandra;
  int shardCount = 32;

  TestCluster(Path folder) throws Exception {
    this.folder = folder;
    trusted = Keys.create(folder.resolve("keys.p12"));
    keys = trusted;
    for (int number = 0; number < 4; number++) {
      members.add(new Member(number));
    }
  }

  Member node(int number) {
    return members.get(number);
  }

  String cassandraAddress() {
    return "127.0.0.1:" + cqlPort;
  }

  void startCassandra() {
    cassandra =
        new Child(
            folder.resolve("cassandra.log"),
            "",
            List.of(
                Child.HOME.resolve("ops/cassandra/run").toString(),
                "cassandra",
                "" + cqlPort,
                "" + storagePort));
  }

  void start(int... numbers) {
    Arrays.stream(numbers).forEach(number -> node(number).start());
    Arrays.stream(numbers).forEach(number -> node(number).awaitReady());
  }

  List<Member> healthy() {
    return members.stream().filter(member -> !member.faulted).toList();
  }

  /**
   * Waits until every healthy node sees just the healthy nodes, each with a fair part of the
   * shards, and every shard with a standby.
   */
  void awaitBalance() {
    Child.await(
        "the shards to spread",
        // Less than the minute for which Pekko by default waits for a handover.
        Duration.ofSeconds(50),
        () ->
            healthy().stream()
                .allMatch(
                    member -> {
                      List<Integer> shards =
                          Streams.stream(member.api.get("/cluster").data().get("nodes"))
                              .map(node -> node.get("shards").size())
                              .toList();
                      return shards.size() == healthy().size()
                          && Collections.min(shards) >= 3
                          && shards.stream().mapToInt(count -> count).sum() == shardCount
                          && member.api.metric("windrow_cluster_troubled") == 0
                          && member.api.metric("windrow_standbys_missing") == 0;
                    }));
  }

  /**
   * Waits until no shard has moved for some seconds. One whose node is lost in the middle of a move
   * may have no copy that answers.
   */
  void awaitRest() {
    Api api = healthy().get(0).api;
    AtomicReference<List<List<Long>>> last = new AtomicReference<>();
    Stopwatch resting = Stopwatch.createStarted();
    Child.await(
        "the shards to rest",
        () -> {
          List<List<Long>> shardsAndStandbys =
              api.sql("SHOW COMPONENTS").stream()
                  .map(node -> List.of(node.get(3), node.get(6)))
                  .toList();
          if (!shardsAndStandbys.equals(last.getAndSet(shardsAndStandbys))) {
            resting.reset().start();
          }
          return resting.elapsed().toSeconds() >= 3;
        });
  }

  @Override
  public void close() throws IOException {
    for (Member member : members) {
      if (member.process != null) {
        member.kill();
      }
      member.link.close();
    }
    cassandra.close();
  }
}
