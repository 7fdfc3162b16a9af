package io.windrow.benchmarks.online;

import static com.google.common.base.Preconditions.checkState;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Http;
import io.windrow.benchmarks.kit.Kafka;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Server;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** How long after Kafka has acknowledged a row a request sees it, in a steady stream. */
public final class KafkaSuite implements Suite {
  private static final int ROWS_PER_SECOND = 20_000;
  private static final int PARTITIONS = 4;
  private static final int KEYS = 500_000;
  private static final int WARM_UP_SECONDS = 40;
  private static final int SECONDS = 60;

  /** One row in so many has a key of its own, and is asked for until it is there. */
  private static final int SAMPLED = 400;

  private static final Duration ASK_EVERY = Duration.ofMillis(2);

  private record Acknowledged(long row, long nanos) {}

  @Override
  public void run(Path folder, Report report) throws Exception {
    report.table("Table", "p50, ms", "p99, ms", "Longest, ms", "p99 over 100 ms");
    try (Kafka kafka = new Kafka(folder.resolve("kafka"));
        Server server = new Server(folder.resolve("node"));
        Http http = new Http(server.port)) {
      for (boolean keyed : List.of(false, true)) {
        String topic = keyed ? "keyed" : "plain";
        kafka.create(topic, PARTITIONS);
        http.sql(
            "CREATE TABLE t (id bigint, seen timestamp DEFAULT now(), "
                + BenchNode.COLUMNS
                + (keyed ? ", PRIMARY KEY (id)) OPTIONS (known_at='seen', keep_history=true)" : ")")
                + "; DEPLOY f SELECT count(*) OVER (PARTITION BY k ORDER BY ts) FROM t; CREATE SOURCE s INTO t OPTIONS (servers='"
                + kafka.servers
                + "', topic='"
                + topic
                + "')");
        Histogram nanos = measure(kafka, topic, http);
        report.row(
            keyed ? "With a primary key, known_at and keep_history" : "Plain",
            Timing.micros(nanos, 50) / 1e3,
            Timing.micros(nanos, 99) / 1e3,
            Timing.micros(nanos, 100) / 1e3,
            Report.atMost(Timing.micros(nanos, 99) / 1e5, 1));
        http.sql("DROP SOURCE s; DROP DEPLOYMENT f; DROP TABLE t");
      }
    }
  }

  private static Histogram measure(Kafka kafka, String topic, Http http) throws Exception {
    long rows = (long) ROWS_PER_SECOND * (WARM_UP_SECONDS + SECONDS);
    Queue<Acknowledged> acknowledged = new ConcurrentLinkedQueue<>();
    FutureTask<Boolean> producer =
        new FutureTask<>(() -> produce(kafka, topic, rows, acknowledged), true);
    new Thread(producer).start();
    Histogram nanos = new Histogram(3);
    List<Acknowledged> unseen = new ArrayList<>();
    long deadline =
        System.nanoTime() + Duration.ofSeconds(3 * (WARM_UP_SECONDS + SECONDS)).toNanos();
    while (nanos.getTotalCount() < (long) ROWS_PER_SECOND * SECONDS / SAMPLED) {
      checkState(System.nanoTime() - deadline < 0, "the source has not caught up");
      LockSupport.parkNanos(ASK_EVERY.toNanos());
      for (Acknowledged next; (next = acknowledged.poll()) != null; ) {
        unseen.add(next);
      }
      if (!unseen.isEmpty()) {
        JsonNode counts =
            http.data(
                    "POST /dbs/b/deployments/f",
                    unseen.stream()
                        .map(sample -> "[-1,0," + (KEYS + sample.row()) + "," + rows + ",0]")
                        .collect(joining(",", "{\"input\":[", "]}")))
                .get("data");
        long now = System.nanoTime();
        for (int i = unseen.size() - 1; i >= 0; i--) {
          Acknowledged seen = counts.get(i).get(0).asInt() == 2 ? unseen.remove(i) : null;
          if (seen != null && seen.row() >= (long) ROWS_PER_SECOND * WARM_UP_SECONDS) {
            nanos.recordValue(now - seen.nanos());
          }
        }
      }
    }
    checkState(producer.get());
    return nanos;
  }

  private static void produce(
      Kafka kafka, String topic, long rows, Queue<Acknowledged> acknowledged) {
    try (KafkaProducer<String, String> producer = kafka.producer()) {
      long start = System.nanoTime();
      for (long next = 0; next < rows; LockSupport.parkNanos(1_000_000)) {
        for (long due =
                Math.min(rows, (System.nanoTime() - start) / 1_000 * ROWS_PER_SECOND / 1_000_000);
            next < due;
            next++) {
          long row = next;
          boolean sampled = row % SAMPLED == 0;
          long key = sampled ? KEYS + row : ThreadLocalRandom.current().nextLong(KEYS);
          Future<?> unused =
              producer.send(
                  new ProducerRecord<>(
                      topic,
                      Long.toString(key),
                      "{\"id\":"
                          + row
                          + ",\"k\":"
                          + key
                          + ",\"ts\":"
                          + row
                          + ",\"v\":"
                          + BenchNode.value(row)
                          + "}"),
                  (metadata, failure) -> {
                    if (sampled && failure == null) {
                      acknowledged.add(new Acknowledged(row, System.nanoTime()));
                    }
                  });
        }
      }
      checkState(
          System.nanoTime() - start < 1.02e9 * (WARM_UP_SECONDS + SECONDS),
          "the producer has not kept its rate");
    }
  }
}
