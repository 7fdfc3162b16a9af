package io.windrow.multijvm;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.RateLimiter;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Writers and a reader that call any node, and the model that their answers have to fit. */
final class Workload implements AutoCloseable {
  private static final List<String> TABLES = List.of("mem", "disk");
  private static final int KEYS = 61;
  private static final int BATCH = 200;
  private static final int WRITERS = 4;

  /** The writers keep to this, as far as the cluster lets them. */
  private static final int ROWS_PER_SECOND = 1_800;

  private static final Duration QUICK = Duration.ofSeconds(8);

  private final TestCluster cluster;
  private final Counters counters;
  private final ExecutorService threads = Executors.newFixedThreadPool(WRITERS + 2);
  private final ReadWriteLock running = new ReentrantReadWriteLock(true);
  private final List<Future<?>> loops;

  /** The numbers of the batches. */
  private final Set<Long> acknowledged = ConcurrentHashMap.newKeySet();

  private final Multiset<String> acknowledgedByKey = ConcurrentHashMultiset.create();
  private final Multiset<String> sentByKey = ConcurrentHashMultiset.create();
  private final RateLimiter pace = RateLimiter.create(ROWS_PER_SECOND);
  private final long startedAt = System.nanoTime();
  private final AtomicLong sent = new AtomicLong();

  /** The highest count that an answer has had for each table, index and key. */
  private final Map<String, Long> seen = new HashMap<>();

  final AtomicLong refusals = new AtomicLong();
  final AtomicLong refusedReads = new AtomicLong();
  final AtomicLong answers = new AtomicLong();
  volatile String lastRefusal = "";
  private volatile boolean closed;

  Workload(TestCluster cluster) {
    this.cluster = cluster;
    counters = new Counters(cluster.node(0).api);
    for (String table : TABLES) {
      cluster
          .node(1)
          .api
          .sql(
              "CREATE TABLE "
                  + table
                  + " (id bigint, a int, b int, INDEX (KEY=a, TS=id), INDEX (KEY=b, TS=id)) OPTIONS (storage_mode='"
                  + (table.equals("mem") ? "memory" : "ssd")
                  + "')");
      for (String key : List.of("a", "b")) {
        cluster
            .node(2)
            .api
            .sql(
                "DEPLOY "
                    + table
                    + key
                    + " SELECT count(id) OVER w, distinct_count(id) OVER w FROM "
                    + table
                    + " WINDOW w AS (PARTITION BY "
                    + key
                    + " ORDER BY id EXCLUDE CURRENT_ROW)");
      }
    }
    loops =
        IntStream.rangeClosed(0, WRITERS + 1)
            .<Future<?>>mapToObj(
                seed ->
                    threads.submit(
                        () ->
                            loop(
                                new Random(seed),
                                seed == 0 ? this::read : seed == 1 ? this::replace : this::write)))
            .toList();
  }

  private static String tableOf(long id) {
    return TABLES.get((int) (id / BATCH % 2));
  }

  /**
   * A batch has few keys, since each shard that it touches costs a write to Cassandra on the same
   * two cores.
   */
  private static long keyOf(String index, long id) {
    return index.equals("a") ? id / 100 % KEYS : 100 + id / 77 % KEYS;
  }

  private void loop(Random random, Consumer<Random> step) {
    while (!closed) {
      running.readLock().lock();
      try {
        step.accept(random);
      } finally {
        running.readLock().unlock();
      }
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(40));
    }
  }

  /**
   * A healthy node answers, or says quickly to come back. Only a node in a fault may say nothing.
   */
  private Optional<Api.Answer> call(
      Random random, String method, String path, Object body, String... headers) {
    TestCluster.Member node = cluster.node(random.nextInt(cluster.members.size()));
    boolean faulted = node.faulted;
    Api.Answer answer =
        node.api.call(method, path, body, faulted ? Duration.ofMillis(700) : QUICK, headers);
    if (answer.status() == 200) {
      return Optional.of(answer);
    }
    assertThat(
            answer.status() == 0
                ? faulted || node.faulted
                : answer.status() == 503 && answer.saysWhenToRetry())
        .as("node %s: %s %s", node.number, path, answer)
        .isTrue();
    if (!faulted && !node.faulted) {
      lastRefusal = Instant.now() + ", node " + node.number + ": " + answer;
      refusals.incrementAndGet();
      refusedReads.addAndGet(method.equals("POST") ? 1 : 0);
    }
    return Optional.empty();
  }

  private void write(Random random) {
    pace.acquire(BATCH);
    long first = sent.getAndAdd(BATCH);
    List<List<Long>> rows =
        LongStream.range(first, first + BATCH)
            .mapToObj(id -> List.of(id, keyOf("a", id), keyOf("b", id)))
            .toList();
    List<String> keys =
        rows.stream()
            .flatMap(row -> row.stream().skip(1))
            .map(key -> tableOf(first) + key)
            .toList();
    sentByKey.addAll(keys);
    for (int tries = 0; tries < 2; tries++) {
      if (call(
              random,
              "PUT",
              "/dbs/d/tables/" + tableOf(first),
              Map.of("value", rows),
              "Idempotency-Key",
              "write-" + first)
          .isPresent()) {
        acknowledged.add(first / BATCH);
        acknowledgedByKey.addAll(keys);
        return;
      }
    }
  }

  private void replace(Random random) {
    counters.raise(rows -> call(random, "PUT", "/dbs/d/tables/counters", rows).isPresent());
    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(300));
  }

  private void read(Random random) {
    String table = TABLES.get(random.nextInt(2));
    String index = random.nextBoolean() ? "a" : "b";
    long key = keyOf(index, random.nextInt(100_000));

    long least = Math.max(seen.getOrDefault(table + key, 0L), acknowledgedByKey.count(table + key));
    call(
            random,
            "POST",
            "/dbs/d/deployments/" + table + index,
            Map.of("input", List.of(List.of(Long.MAX_VALUE, key, key))))
        .ifPresent(
            answer -> {
              List<Long> counts = answer.numbers().get(0);
              assertThat(counts.get(0))
                  .as("rows of key %s in %s", key, table)
                  .isBetween(least, (long) sentByKey.count(table + key))
                  .isEqualTo(counts.get(1));
              seen.put(table + key, counts.get(0));
              answers.incrementAndGet();
            });
  }

  private void rethrow() {
    loops.stream().filter(Future::isDone).forEach(Futures::getUnchecked);
  }

  /** Waits until more writes and reads have succeeded. */
  void awaitProgress() {
    long batches = acknowledged.size();
    long reads = answers.get();
    Child.await(
        "writes and reads to succeed",
        () -> {
          rethrow();
          return acknowledged.size() > batches + 10 && answers.get() > reads + 10;
        });
  }

  /** No call is under way during the action. */
  void pausedFor(Runnable action) {
    running.writeLock().lock();
    try {
      action.run();
    } finally {
      running.writeLock().unlock();
    }
  }

  /** Every acknowledged row is there once, and both indexes have the same rows. */
  void check() {
    awaitProgress();
    pausedFor(this::checkRows);
    rethrow();
  }

  private void checkRows() {
    Api api = Iterables.getLast(cluster.healthy()).api;
    counters.check(api);
    String secondIndex =
        LongStream.range(100, 100 + KEYS)
            .mapToObj(Long::toString)
            .collect(joining(",", " WHERE b IN (", ")"));
    for (String table : TABLES) {
      AtomicReference<List<List<Long>>> stored = new AtomicReference<>();
      // A row whose write failed may still be on its way to the second index.
      Child.await(
          "the indexes to agree",
          () -> {
            stored.set(batches(api, table));
            return stored.get().equals(batches(api, table + secondIndex));
          });
      Set<Long> whole = new HashSet<>();
      for (List<Long> batch : stored.get()) {
        long first = batch.get(0) * BATCH;
        assertThat(first < sent.get() && tableOf(first).equals(table))
            .as("batch %s was sent", batch)
            .isTrue();
        assertThat(batch.get(1))
            .as("the rows of batch %s, each once", batch)
            .isEqualTo(batch.get(2));
        if (batch.get(1) == BATCH) {
          whole.add(batch.get(0));
        }
      }
      assertThat(
              Sets.difference(
                  Sets.filter(acknowledged, batch -> tableOf(batch * BATCH).equals(table)), whole))
          .as("batches with lost rows")
          .isEmpty();
    }
  }

  /** For each batch: its number, its rows, its distinct ids, and their sum. */
  private static List<List<Long>> batches(Api api, String rows) {
    return api.sql(
        "SELECT id DIV %1$d, count(*), distinct_count(id), sum(id) FROM %2$s GROUP BY id DIV %1$d ORDER BY 1"
            .formatted(BATCH, rows));
  }

  @Override
  public void close() {
    if (!closed) {
      System.out.printf(
          "Acknowledged over all faults and pauses: %d rows a second%n",
          1_000_000_000L * BATCH * acknowledged.size() / (System.nanoTime() - startedAt));
    }
    closed = true;
    MoreExecutors.shutdownAndAwaitTermination(threads, Duration.ofSeconds(30));
  }
}
