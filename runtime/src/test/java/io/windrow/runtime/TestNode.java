package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.statement.Result;
import io.windrow.sharding.request.Deployments;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** A real node on a folder, with a clock that tests can move, and database {@code d} in use. */
final class TestNode implements AutoCloseable {
  final AtomicLong now = new AtomicLong(1_700_000_000_000L);
  private final Config settings;
  Node node;
  Session session;

  TestNode(Path folder, String more) {
    settings =
        ConfigFactory.parseString(more)
            .withFallback(
                ConfigFactory.parseMap(
                    Map.of(
                        "windrow.data-dir",
                        folder.resolve("data").toString(),
                        "windrow.file-roots",
                        List.of(folder.toString()))));
    start();
    sql("CREATE DATABASE IF NOT EXISTS d");
  }

  private void start() {
    node =
        Node.open(
                settings,
                new Clock() {
                  @Override
                  public Instant instant() {
                    return Instant.ofEpochMilli(now.get());
                  }

                  @Override
                  public ZoneId getZone() {
                    return ZoneOffset.UTC;
                  }

                  @Override
                  public Clock withZone(ZoneId zone) {
                    return this;
                  }
                })
            .recover();
    session = node.newSession().use("d");
  }

  void restart() {
    node.close();
    start();
  }

  /** Starts over with an empty database. */
  void reset() {
    session = node.newSession().use("d");
    sql("DROP DATABASE d CASCADE; CREATE DATABASE d");
  }

  List<List<Object>> sql(String sql) {
    return node.execute(session, sql).rows();
  }

  List<List<Object>> offline(String sql) {
    return node.execute(node.newSession().use("d").set("execute_mode", "offline"), sql).rows();
  }

  long number(String sql) {
    return ((Number) sql(sql).get(0).get(0)).longValue();
  }

  double metric(String name) {
    return node.metrics().registry().get(name).meter().measure().iterator().next().getValue();
  }

  static Page page(Table table, List<? extends List<?>> rows) {
    return Page.of(rows.stream().map(table.layout()::encode).toList());
  }

  void insert(String table, List<? extends List<?>> rows) {
    Table found = node.catalog().table("d", table);
    node.insert(found, page(found, rows), null).join();
  }

  List<List<Object>> request(String deployment, List<? extends List<?>> rows) {
    Deployments.Compiled compiled = node.deployment("d", deployment, null);
    return new Result(
            compiled.plan().columns(),
            List.of(node.request(compiled, page(compiled.plan().requestTable(), rows)).join()),
            List.of())
        .rows();
  }

  /** Waits for what a shard's upkeep does in the background. */
  static void eventually(BooleanSupplier condition) {
    for (int tries = 0; !condition.getAsBoolean(); tries++) {
      assertThat(tries).as("tries").isLessThan(400);
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
    }
  }

  @Override
  public void close() {
    node.close();
  }
}
