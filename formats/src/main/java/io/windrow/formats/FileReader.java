package io.windrow.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.WholeColumn;
import io.windrow.formats.codec.Source;
import io.windrow.formats.csv.CsvInput;
import io.windrow.formats.csv.CsvSurvey;
import io.windrow.formats.json.JsonInput;
import io.windrow.formats.json.JsonSurvey;
import io.windrow.formats.lake.LakeTable;
import io.windrow.formats.lake.TableFinder;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.option.Format;
import io.windrow.formats.parquet.ParquetInput;
import io.windrow.formats.parquet.ParquetSurvey;
import io.windrow.formats.schema.Survey;
import io.windrow.formats.store.FileRoots;
import io.windrow.formats.store.Listing;
import io.windrow.formats.store.Store;
import io.windrow.formats.store.StoredFile;
import io.windrow.formats.store.ZipEntries;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import io.windrow.formats.text.Signatures;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads files as rows of a table. Online loads, offline loads and backfills all read through it.
 */
public final class FileReader {
  private static final Pattern NOTES = Pattern.compile("(?i)(.*/)?(readme|licen[sc]e|notice)[^/]*");

  private final FileRoots roots;
  private final Workers workers;
  private final TableFinder tables;

  public FileReader(FileRoots roots, Workers workers) {
    this.roots = roots;
    this.workers = workers;
    tables = new TableFinder(roots);
  }

  private interface FileTask {
    void run(Listing.Entry entry, Format format) throws IOException;
  }

  /** The columns that hold all that the files at these locations have. It reads text to its end. */
  public Survey.Schema infer(List<String> locations, FileOptions options, Progress progress) {
    Survey survey = new Survey(options, progress);
    for (String location : locations) {
      Optional<LakeTable> lake = findTable(location, options);
      if (lake.isPresent()) {
        new LakeReader(roots, lake.get(), options, progress).infer(survey);
        continue;
      }
      for (Listing.Entry listed : list(location, progress).entries()) {
        open(
            listed,
            options,
            new Progress(),
            (entry, format) -> {
              StoredFile file = entry.file();
              switch (format) {
                case CSV, TSV ->
                    CsvSurvey.run(file, options, format == Format.TSV, progress, survey);
                case JSON -> JsonSurvey.run(file, options, survey);
                case PARQUET -> ParquetSurvey.run(file, progress, survey);
                case LIBSVM, TFRECORD -> throw notRead(format);
              }
              survey.end(entry, format != Format.JSON);
            });
      }
    }
    Survey.Schema schema = survey.finish(String.join(", ", locations));
    progress.checkWarnings();
    return schema;
  }

  /**
   * Gives the rows in file order, on the calling thread. It throws at the first bad cell, so a
   * caller that stores rows has to hold them back until it returns.
   *
   * @return the files that had rows
   */
  public List<Origin> read(
      String location, Table table, FileOptions options, Progress progress, Consumer<Page> pages) {
    return read(location, table, options, null, progress, pages);
  }

  /** The same, but it may leave out rows that are outside a range. */
  public List<Origin> read(
      String location,
      Table table,
      FileOptions options,
      @Nullable ColumnRange range,
      Progress progress,
      Consumer<Page> given) {
    Consumer<Page> pages =
        table.stampsKnownAt() && !options.allowsMissingColumns()
            ? checkKnownAt(location, table, options, progress).andThen(given)
            : given;
    Table stamped =
        table.withColumns(
            table.columns().stream().map(column -> column.stamped(options.now())).toList());
    options.rejects().ifPresent(tables::refuseWriting);
    Optional<LakeTable> lake = findTable(location, options);
    if (lake.isPresent()) {
      return new LakeReader(roots, lake.get(), options, progress)
          .read(stamped, range, workers, pages);
    }
    List<Listing.Entry> files = list(location, progress).entries();
    List<Listing.Entry> wanted =
        files.stream()
            .filter(
                entry ->
                    range == null
                        || new Folders(entry, stamped, options, progress)
                            .promise(range).stream()
                                .allMatch(held -> range.meets(held.least(), held.most())))
            .toList();
    wanted.forEach(entry -> progress.expect(entry.file().size()));
    List<Origin> origins = new ArrayList<>();
    try (Rejects rejects = new Rejects(roots, options.rejects().orElse(null), files, progress)) {
      for (Listing.Entry listed : wanted) {
        open(
            listed,
            options,
            progress,
            (entry, format) -> {
              Folders folders = new Folders(entry, stamped, options, progress);
              Consumer<Page> checked =
                  range == null
                      ? pages
                      : folders
                          .promise(range)
                          .map(held -> keptTo(held, entry.file(), table).andThen(pages))
                          .orElse(pages);
              AtomicBoolean hasRows = new AtomicBoolean();
              Source source =
                  new Source(
                      entry.file(),
                      folders.table(),
                      folders.supplied(),
                      options,
                      range,
                      workers,
                      progress,
                      rejects::add,
                      page -> {
                        progress.checkWarnings();
                        progress.read(page.rowCount());
                        hasRows.set(true);
                        checked.accept(page);
                      });
              try {
                read(source, format);
              } catch (WindrowException e) {
                throw folders.misfits().isEmpty()
                    ? e
                    : new WindrowException(
                        e.code(), e.getMessage() + "; " + String.join("; ", folders.misfits()), e);
              }
              if (format == Format.JSON) { // it lists no columns, so one that it lacks is no error
                folders.misfits().forEach(misfit -> source.warn("folder", misfit));
              }
              if (hasRows.get()) {
                origins.add(origin(entry));
              }
            });
      }
      progress.checkWarnings();
      rejects.commit();
    } catch (IOException e) {
      throw failure(options.rejects().orElse(location), e);
    }
    return origins;
  }

  private static void read(Source source, Format format) throws IOException {
    switch (format) {
      case CSV, TSV -> CsvInput.read(source, format == Format.TSV);
      case JSON -> JsonInput.read(source);
      case PARQUET -> ParquetInput.read(source);
      case LIBSVM, TFRECORD -> throw notRead(format);
    }
  }

  /**
   * Other folders were passed over for what their names promise, so a broken promise must not go
   * unnoticed.
   */
  private static Consumer<Page> keptTo(ColumnRange promise, StoredFile file, Table table) {
    WholeColumn times = table.wholeColumn(promise.column());
    return page ->
        page.forEach(
            (data, at) -> {
              if (!times.isNull(data, at)
                  && !promise.meets(times.get(data, at), times.get(data, at))) {
                throw file.error(
                    "it has a row whose "
                        + promise.column()
                        + " is outside the time that its folder names, so folders cannot be passed over by their names; leave out the option partition_time");
              }
            });
  }

  private static Origin origin(Listing.Entry entry) {
    return new Origin(
        entry.file().location(),
        () -> {
          try {
            return Hashing.sha256()
                .hashString(entry.file().fingerprint() + entry.partition(), UTF_8)
                .toString();
          } catch (IOException e) {
            throw failure(entry.file().location(), e);
          }
        });
  }

  /** Runs the task for a file, or for each file in it if it is a zip archive. */
  private static void open(
      Listing.Entry entry, FileOptions options, Progress progress, FileTask task) {
    StoredFile file = entry.file();
    try {
      Format format = options.format(file.location());
      byte[] start =
          format == Format.PARQUET && !file.location().endsWith(".zip")
              ? new byte[0]
              : file.read(0, Signatures.BYTES);
      if (!Signatures.isZip(start)) {
        task.run(
            entry,
            options.format().isEmpty() && Signatures.isParquet(start) ? Format.PARQUET : format);
        return;
      }
      progress.skip(file.size());
      for (Listing.Entry packed :
          ZipEntries.of(
              entry, name -> Format.of(name).isPresent() && !NOTES.matcher(name).matches())) {
        file = packed.file();
        progress.expect(file.size());
        task.run(
            packed,
            options.format().isPresent() ? format : Format.of(file.location()).orElse(format));
      }
    } catch (IOException e) {
      throw failure(file.location(), e);
    }
  }

  private Optional<LakeTable> findTable(String location, FileOptions options) {
    try {
      return tables.toRead(location, options);
    } catch (IOException e) {
      throw failure(location, e);
    }
  }

  private Listing list(String location, Progress progress) {
    try {
      return tables.listPlain(location, progress);
    } catch (IOException e) {
      throw failure(location, e);
    }
  }

  /** Whether writing to an output would replace or add to the files of a location. */
  public boolean isAmong(String output, String location) {
    try {
      String target = roots.find(output).map(StoredFile::location).orElse(null);
      String folder = Store.join(roots.canonical(output), "");
      Optional<LakeTable> lake = tables.at(location).stream().findFirst();
      if (lake.isPresent()) {
        String table = Store.join(lake.get().folder(), "");
        return folder.startsWith(table) || (output.endsWith("/") && table.startsWith(folder));
      }
      return list(location, new Progress()).entries().stream()
          .map(entry -> entry.file().location())
          .anyMatch(
              file -> file.equals(target) || (output.endsWith("/") && file.startsWith(folder)));
    } catch (IOException e) {
      throw failure(output, e);
    }
  }

  /** The location as it can be stored: it means the same whatever the first root is later. */
  public String absolute(String location) {
    return roots.absolute(location);
  }

  private static WindrowException notRead(Format format) {
    return new WindrowException(ErrorCode.UNSUPPORTED, format + " is written, not read");
  }

  static WindrowException failure(String location, IOException thrown) {
    Workers.checkCancelled();
    String cause =
        thrown instanceof CharacterCodingException
            ? "it is not all in one encoding; name it with the option encoding"
            : thrown instanceof EOFException
                ? "it ends early, so it was not written or copied to its end"
                : thrown.getClass() == IOException.class ? thrown.getMessage() : thrown.toString();
    return new WindrowException(
        ErrorCode.INVALID_DATA, "cannot read " + location + ": " + cause, thrown);
  }

  /** A file of history without moments would pass for rows that all became known just now. */
  private static Consumer<Page> checkKnownAt(
      String location, Table table, FileOptions options, Progress progress) {
    RowIdentity identity = new RowIdentity(table);
    return page -> {
      if (page.rowCount() > 0 && identity.known(page.data(), 0) == options.now()) {
        progress.warn(
            "known_at of " + table.name(),
            location
                + " has no column "
                + table.options().get(Table.KNOWN_AT)
                + ", so its rows count as known only now, and a backfill shows them to all later rows and to no earlier one;"
                + " give it that column, be it a copy of the event time, or use allow_missing_columns=true if it is meant");
      }
    };
  }
}
