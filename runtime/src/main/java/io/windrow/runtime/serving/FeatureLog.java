package io.windrow.runtime.serving;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.primitives.Doubles;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.ValueText;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.formats.FileReader;
import io.windrow.formats.codec.Encoder;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.store.FileRoots;
import io.windrow.formats.task.Progress;
import io.windrow.formats.value.JsonValues;
import io.windrow.sharding.request.Deployments;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A deployment's sampled requests, as JSON Lines in a folder. A line has the request's columns
 * under their own names, so LOAD DATA reads it into the request table; then each feature; then the
 * time.
 */
public final class FeatureLog {
  public static final String FOLDER_OPTION = "log";
  public static final String RATE_OPTION = "log_rate";

  private static final String REJECTS = "_rejects.csv";
  private static final double DEFAULT_RATE = 0.01;

  /**
   * Each start of a node writes files of its own, so that no two writers meet, and no line follows
   * a torn one.
   */
  private static final String WRITER = UUID.randomUUID().toString().substring(0, 8);

  private final Deployments.Compiled deployment;
  private final Path folder;
  private final double rate;
  private final Table table;
  private final List<String> names;
  private final RowLayout layout;

  private FeatureLog(Deployments.Compiled deployment, Path folder, double rate) {
    this.deployment = deployment;
    this.folder = folder;
    this.rate = rate;
    List<Column> columns = new ArrayList<>(deployment.plan().requestTable().schema());
    deployment
        .plan()
        .columns()
        .forEach(
            feature ->
                columns.add(
                    new Column(
                        "feature_" + feature.name(),
                        feature.type().width() > 0 && feature.type() != ScalarType.NULL
                            ? feature.type()
                            : ScalarType.STRING)));
    columns.add(new Column("logged_at", ScalarType.TIMESTAMP));
    columns.add(new Column("logged_arrival", ScalarType.BIGINT));
    names = Encoder.distinctNames(columns);
    table =
        deployment
            .plan()
            .requestTable()
            .withColumns(
                IntStream.range(0, names.size())
                    .mapToObj(i -> new TableColumn(names.get(i), columns.get(i).type()))
                    .toList());
    layout = table.layout();
  }

  /** The log of a deployment that has one. */
  public static Optional<FeatureLog> of(Deployments.Compiled deployment, FileRoots roots) {
    return Optional.ofNullable(deployment.options().get(FOLDER_OPTION))
        .map(
            folder ->
                new FeatureLog(deployment, roots.resolve(folder), rate(deployment.options())));
  }

  /** Throws unless a DEPLOY with these options can be logged. */
  public static void check(Map<String, String> options, RequestPlan plan, FileRoots roots) {
    String folder = options.get(FOLDER_OPTION);
    if (folder == null) {
      if (options.containsKey(RATE_OPTION)) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT, "log_rate needs the option log, the folder to write to");
      }
      return;
    }
    roots.resolve(folder);
    rate(options);
    if (!plan.keepsRows()) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "a log needs one row of features for each request, so the query can have no WHERE on the request row and no LEFT JOIN");
    }
  }

  private static double rate(Map<String, String> options) {
    Double rate =
        Doubles.tryParse(options.getOrDefault(RATE_OPTION, Double.toString(DEFAULT_RATE)));
    if (rate == null || !(rate > 0 && rate <= 1)) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "log_rate is the share of requests to log, above 0 and at most 1");
    }
    return rate;
  }

  private String prefix() {
    return "v" + deployment.deployment().version() + "-" + deployment.deployment().id() + "-";
  }

  /** {@code stamp} is above the arrival of every row that was acknowledged before the request. */
  void sample(Page requests, Page features, long stamp, LogWriter writer) {
    ByteSource inputs = new ByteSource(requests.data());
    for (ByteSource outputs = new ByteSource(features.data()); outputs.hasMore(); ) {
      int input = inputs.skipRow();
      int output = outputs.skipRow();
      if (ThreadLocalRandom.current().nextDouble() < rate) {
        Instant now = Instant.now();
        List<@Nullable Object> values = deployment.input().decode(requests.data(), input);
        values.addAll(asLogged(features.data(), output));
        values.addAll(List.of(now.toEpochMilli(), stamp));
        writer.add(
            folder.resolve(
                prefix() + LocalDate.ofInstant(now, ZoneOffset.UTC) + "-" + WRITER + ".jsonl"),
            line(values));
      }
    }
  }

  /** A row of features as the log has them: arrays and maps as text. */
  List<@Nullable Object> asLogged(byte[] data, int at) {
    RowLayout features = deployment.plan().output().layout();
    List<@Nullable Object> values = features.decode(data, at);
    for (int i = 0; i < values.size(); i++) {
      if (values.get(i) != null && !(features.types().get(i) instanceof ScalarType)) {
        values.set(i, ValueText.of(values.get(i), features.types().get(i), deployment.zone()));
      }
    }
    return values;
  }

  private byte[] line(List<@Nullable Object> values) {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try (JsonGenerator json = JsonValues.FACTORY.createGenerator(line)) {
      JsonValues.writeRow(json, layout, names, layout.encode(values), 0, false);
      json.writeRaw('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return line.toByteArray();
  }

  private List<File> files() {
    File[] files = folder.toFile().listFiles((parent, name) -> name.startsWith(prefix()));
    return files == null ? List.of() : List.of(files);
  }

  /**
   * Removes the requests that are such rows of the table as it is now, and gives how many. Torn
   * lines go too, as they may be such.
   */
  long erase(Table latest, BiPredicate<byte[], Integer> goes, LogWriter writer) {
    JsonRows requests =
        new JsonRows(latest.withoutNotNull(), deployment.zone(), 0, JsonRows.Purpose.STREAM);
    Predicate<byte[]> keeps =
        line -> {
          byte[] request;
          try {
            request = requests.readOne(line);
          } catch (WindrowException torn) {
            return false;
          }
          return !goes.test(request, 0);
        };
    long count = files().stream().mapToLong(file -> writer.retain(file.toPath(), keeps)).sum();
    if (Files.exists(folder.resolve(REJECTS))) {
      writer.retain(folder.resolve(REJECTS), line -> false);
    }
    return count;
  }

  /** One logged request. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Entry(byte[] request, List<@Nullable Object> features, long stamp) {}

  /**
   * The newest entries of all nodes' files. A line that a crash has torn goes to a rejects file
   * beside them.
   */
  List<Entry> newest(int most, FileReader reader) {
    int inputs = deployment.input().types().size();
    Queue<Entry> newest = new PriorityQueue<>(Comparator.comparingLong(Entry::stamp));
    for (File file : files()) {
      FileOptions options =
          FileOptions.forReading(
              Map.of("rejects", folder.resolve(REJECTS).toString(), "decimal", "."),
              deployment.zone());
      reader.read(
          file.toString(),
          table,
          options,
          new Progress(),
          page ->
              page.forEach(
                  (data, at) -> {
                    List<@Nullable Object> values = layout.decode(data, at);
                    newest.add(
                        new Entry(
                            deployment.input().encode(values.subList(0, inputs)),
                            values.subList(inputs, values.size() - 2),
                            (Long) requireNonNullElse(values.get(values.size() - 1), 0L)));
                    if (newest.size() > most) {
                      newest.remove();
                    }
                  }));
    }
    return newest.stream().sorted(Comparator.comparingLong(Entry::stamp)).toList();
  }
}
