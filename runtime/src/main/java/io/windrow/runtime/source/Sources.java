package io.windrow.runtime.source;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigUtil;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.runtime.serving.Ingest;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.window.transfer.Waiting;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;

/** Runs a consumer on this node for each source of the catalog. */
public final class Sources implements AutoCloseable {
  private final OnlineStore store;
  private final Map<String, String> settings;
  private final Function<SourceDefinition, KafkaSource> create;
  private final Map<Long, KafkaSource> running = new TreeMap<>();
  private final ExecutorService changes =
      new ThreadPoolExecutor(
          0,
          1,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-sources").build());
  private volatile boolean open;

  public Sources(OnlineStore store, Ingest ingest, Metrics metrics, Config config) {
    this.store = store;
    Config kafka = config.getConfig("windrow.kafka");
    settings =
        kafka.entrySet().stream()
            .collect(
                Collectors.toMap(
                    setting -> String.join(".", ConfigUtil.splitPath(setting.getKey())),
                    setting -> kafka.getString(setting.getKey())));
    Path folder = Path.of(config.getString("windrow.data-dir"), "rejects").toAbsolutePath();
    create =
        source ->
            new KafkaSource(
                source,
                settings,
                folder.resolve("source-" + source.item().id() + ".jsonl"),
                store,
                ingest,
                metrics);
    store.onCatalogChange(
        () -> {
          if (open) {
            changes.execute(this::reconcile);
          }
        });
  }

  /**
   * Checks the options of a CREATE SOURCE, and gives what the catalog keeps. It asks Kafka where
   * the topic ends, if the source starts there.
   */
  public Map<String, String> describe(
      Table table, Map<String, String> options, ZoneId zone, Consumer<String> warn) {
    SourceDefinition draft =
        new SourceDefinition(
            new Item(0, Item.Kind.SOURCE, "", SourceDefinition.describe(table, options, zone)));
    if (draft.start().isEmpty()) {
      try (Topic topic = new Topic(draft, settings)) {
        return draft.startingAt(Waiting.join(topic.shape().thenCompose(topic::ends)));
      } catch (WindrowException | KafkaException e) {
        if (e instanceof WindrowException known && known.code() == ErrorCode.NOT_FOUND) {
          return draft.startingAt(Ends.NONE);
        }
        warn.accept(
            Throwables.getRootCause(e).getMessage()
                + ", so start='latest' is the topic's end when Kafka first answers");
      }
    }
    return draft.item().values();
  }

  /** The node has recovered. */
  public void start() {
    open = true;
    reconcile();
  }

  /** Starts and stops consumers to match the catalog. It blocks. */
  public synchronized void reconcile() {
    Map<Long, Item> wanted =
        open
            ? Maps.uniqueIndex(store.catalog().current().items(Item.Kind.SOURCE), Item::id)
            : Map.of();
    List.copyOf(Sets.difference(running.keySet(), wanted.keySet()))
        .forEach(id -> requireNonNull(running.remove(id)).stop());
    wanted.forEach(
        (id, item) ->
            running.computeIfAbsent(
                id, unused -> create.apply(new SourceDefinition(item)).start()));
  }

  public synchronized List<KafkaSource> all() {
    reconcile();
    return List.copyOf(running.values());
  }

  @Override
  public void close() {
    open = false;
    reconcile();
  }
}
