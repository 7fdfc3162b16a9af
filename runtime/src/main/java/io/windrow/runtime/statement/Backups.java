package io.windrow.runtime.statement;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import com.google.common.primitives.Longs;
import io.windrow.cluster.catalog.CatalogCodec;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.store.AtomicFile;
import io.windrow.formats.task.Progress;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.memory.WorkingRoom;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * BACKUP and RESTORE. A backup is a folder with a Parquet file for each table's online rows and one
 * for its offline rows, and a manifest that is written last. It does not depend on the journal, so
 * it also moves data between a single node and a cluster.
 */
final class Backups {
  private static final int FORMAT = 1;
  private static final String MANIFEST = "manifest.json";
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * One that is {@code stamped} is a file of {@link HistoryBackups}: offline the history, and
   * online the rows.
   */
  record Part(
      @JsonProperty("table") long table,
      @JsonProperty("offline") boolean offline,
      @JsonProperty("stamped") boolean stamped,
      @JsonProperty("sha256") String sha256) {
    String file() {
      return table + (offline ? ".offline" : "") + (stamped ? ".changes" : ".parquet");
    }
  }

  /** The objects are in the catalog's stored form. */
  record Manifest(
      @JsonProperty("format") int format,
      @JsonProperty("objects") List<String> objects,
      @JsonProperty("parts") List<Part> parts) {}

  private final Services services;
  private final JobControl jobs;

  private final Deploying deploying;
  private final HistoryBackups histories;

  Backups(Services services, JobControl jobs, Deploying deploying) {
    this.deploying = deploying;
    this.services = services;
    this.jobs = jobs;
    histories = new HistoryBackups(services);
  }

  Result backup(Statement.Backup backup, Call call) {
    Path folder = services.serving().roots().resolve(backup.path());
    if (Files.exists(folder) && !Arrays.equals(folder.toFile().list(), new String[0])) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS, folder + " is not an empty folder; name a new one");
    }
    return jobs.start(
        "Backup",
        call,
        progress ->
            services
                .store()
                .scans()
                .consistently(
                    asOf -> {
                      Catalog catalog = services.catalog();
                      long cut =
                          catalog.tables().stream().anyMatch(Table::keepsHistory)
                              ? services.historian().flush()
                              : services.store().writes().cut();
                      List<Part> parts = new ArrayList<>();
                      for (Table table : catalog.tables()) {
                        Consumer<Consumer<Page>> online =
                            pages -> readOnline(table, asOf, cut, pages);
                        if (table.keepsHistory()) {
                          parts.add(
                              part(
                                  folder,
                                  table,
                                  false,
                                  true,
                                  file -> histories.writeRows(file, online, progress)));
                          parts.add(
                              part(
                                  folder,
                                  table,
                                  true,
                                  true,
                                  file -> histories.writeHistory(file, table, cut, progress)));
                        } else {
                          parts.add(write(folder, table, false, progress, online));
                        }
                        parts.add(
                            write(
                                folder,
                                table,
                                true,
                                progress,
                                pages -> services.offline().read(table, new Progress(), pages)));
                      }
                      List<String> objects =
                          Stream.of(
                                  catalog.databases(),
                                  catalog.tables(),
                                  catalog.deployments(),
                                  catalog.items(Item.Kind.VARIABLE),
                                  catalog.items(Item.Kind.FUNCTION),
                                  catalog.items(Item.Kind.VIEW),
                                  catalog.items(Item.Kind.TOKEN))
                              .flatMap(List::stream)
                              .map(CatalogCodec::encode)
                              .toList();
                      try {
                        AtomicFile.write(
                            folder.resolve(MANIFEST),
                            JSON.writerWithDefaultPrettyPrinter()
                                .writeValueAsBytes(new Manifest(FORMAT, objects, parts)));
                      } catch (IOException e) {
                        throw new WindrowException(
                            ErrorCode.STORAGE, "cannot write to " + folder + ": " + e, e);
                      }
                      return "backed up "
                          + progress.rowsWritten()
                          + " rows of "
                          + catalog.tables().size()
                          + " tables to "
                          + folder
                          + (catalog.items(Item.Kind.SOURCE).isEmpty()
                              ? ""
                              : "; sources are not part of a backup");
                    }));
  }

  private static Part part(
      Path folder, Table table, boolean offline, boolean stamped, Consumer<Path> write) {
    Path file = folder.resolve(new Part(table.id(), offline, stamped, "").file());
    write.accept(file);
    return new Part(table.id(), offline, stamped, hash(file));
  }

  private Part write(
      Path folder, Table table, boolean offline, Progress progress, Consumer<Consumer<Page>> rows) {
    return part(
        folder,
        table,
        offline,
        false,
        file ->
            services
                .writer()
                .write(
                    file.toString(),
                    table.schema(),
                    FileOptions.forWriting(Map.of("mode", "overwrite"), ZoneOffset.UTC),
                    pages ->
                        rows.accept(
                            page -> {
                              progress.wrote(page.rowCount());
                              pages.accept(page);
                            })));
  }

  /**
   * The rows from before the cut, in the order of arrival. Later ones stay where they may have
   * pushed those out.
   */
  private void readOnline(Table table, long asOf, long cut, Consumer<Page> pages) {
    try (Scratch scratch = services.scratch().get();
        WorkingRoom room = services.jobRoom()) {
      RowSorter sorter = new RowSorter(scratch, Long.MAX_VALUE);
      boolean pushesOut = table.expiresByCount() || table.hasPrimaryKey();
      boolean stamped = table.keepsHistory();
      services
          .store()
          .scans()
          .scan(
              BatchPlan.TableScan.of(table),
              asOf,
              (time, arrival, data, at) -> {
                room.read(RowLayout.size(data, at));
                if (arrival < cut || pushesOut) {
                  sorter.add(
                      Longs.toByteArray(arrival),
                      stamped ? HistoryBackups.stamped(arrival, data, at) : data,
                      stamped ? 0 : at);
                }
              },
              () -> false);
      sorter.finishDistinct(pages);
    }
  }

  private static String hash(Path file) {
    try {
      return MoreFiles.asByteSource(file).hash(Hashing.sha256()).toString();
    } catch (IOException e) {
      throw new WindrowException(ErrorCode.INVALID_DATA, "cannot read " + file + ": " + e, e);
    }
  }

  /** Nothing of it shows until all of it is there. */
  Result restore(Statement.Restore restore, Call call) {
    Path folder = services.serving().roots().resolve(restore.path());
    Manifest manifest =
        manifest(services.serving().roots().resolve(folder.resolve(MANIFEST).toString()));
    List<Object> objects = manifest.objects().stream().map(CatalogCodec::decode).toList();
    return jobs.start(
        "Restore",
        call,
        progress -> {
          for (Part part : manifest.parts()) {
            if (!hash(folder.resolve(part.file())).equals(part.sha256())) {
              throw new WindrowException(
                  ErrorCode.INVALID_DATA,
                  folder.resolve(part.file())
                      + " is damaged: its checksum is not that of the manifest");
            }
          }
          try (WorkingRoom room = services.jobRoom()) {
            services
                .store()
                .bulk()
                .restore(
                    objects,
                    shift ->
                        manifest
                            .parts()
                            .forEach(
                                part ->
                                    load(
                                        folder.resolve(part.file()),
                                        services.catalog().table(part.table() + shift),
                                        part,
                                        room,
                                        progress)));
          }
          deploying.completeIndexes();
          return "restored "
              + progress.rowsRead()
              + " rows of "
              + manifest.parts().stream().map(Part::table).distinct().count()
              + " tables";
        });
  }

  private void load(Path file, Table table, Part part, WorkingRoom room, Progress progress) {
    if (part.stamped() && part.offline()) {
      histories.restoreHistory(file, table, progress);
      return;
    }
    if (part.stamped()) {
      histories.restoreRows(file, table, progress);
      return;
    }
    Consumer<Consumer<Page>> rows =
        pages ->
            services
                .reader()
                .read(
                    file.toString(),
                    table,
                    FileOptions.forReading(Map.of("timestamp_unit", "ms"), ZoneOffset.UTC),
                    progress,
                    room.reading(pages));
    if (part.offline()) {
      services.offline().store(table, FileOptions.Mode.APPEND, rows);
    } else {
      Loading.store(table, rows, page -> services.ingest().insert(table, page, null), progress);
    }
  }

  private static Manifest manifest(Path file) {
    try {
      JsonNode json = JSON.readTree(file.toFile());
      Formats.check(file.toString(), json.path("format").asInt(), FORMAT);
      return JSON.treeToValue(json, Manifest.class);
    } catch (IOException e) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA, file + " is missing or damaged, so this is no whole backup", e);
    }
  }
}
