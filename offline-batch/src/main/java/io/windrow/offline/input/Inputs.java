package io.windrow.offline.input;

import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.FileTables;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Warnings;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowConsumer;
import io.windrow.core.row.WholeColumn;
import io.windrow.formats.FileReader;
import io.windrow.formats.Origin;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.schema.Survey;
import io.windrow.formats.store.FileRoots;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.FirstRows;
import io.windrow.offline.spill.Scratch;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows of the tables of one statement or script that are not stored: files, and rows that are
 * written out.
 */
public final class Inputs implements FileTables {
  /** Some rows of a table. */
  public sealed interface Input {
    /** Whether its rows give way to earlier ones. */
    boolean ifAbsent();
  }

  /** A file, a folder or a glob. */
  public record Files(String location, FileOptions options) implements Input {
    @Override
    public boolean ifAbsent() {
      return options.putsIfAbsent();
    }
  }

  public record Rows(Page page, boolean ifAbsent) implements Input {
    public Rows(Page page) {
      this(page, false);
    }
  }

  private static final double SORTING_HEAP_SHARE = 0.1;

  private record Named(String path, Map<String, String> options) {}

  private record Inferred(Table table, List<String> warnings) {}

  private final Supplier<FileReader> reader;
  private final Map<String, String> defaults;
  private final Map<Long, List<Input>> tables = new HashMap<>();
  private final Map<Named, Inferred> inferred = new HashMap<>();

  /**
   * @param reader it is asked when a statement names a file, and may refuse
   * @param defaults options for every file, which override those of a statement
   */
  public Inputs(Supplier<FileReader> reader, Map<String, String> defaults) {
    this.reader = reader;
    this.defaults = defaults;
  }

  /** For a command, whose user can reach every file. */
  public static Inputs anywhere(Workers workers, Map<String, String> defaults) {
    FileReader reader = new FileReader(FileRoots.anywhere(), workers);
    return new Inputs(() -> reader, defaults);
  }

  public FileOptions options(Map<String, String> given, ZoneId zone) {
    Map<String, String> all = new HashMap<>(given);
    all.putAll(defaults);
    return FileOptions.forReading(all, zone);
  }

  /** The columns of files, with the options under which they read as those. */
  public Survey.Schema infer(List<String> locations, FileOptions options, Warnings warnings) {
    Progress progress = new Progress();
    Survey.Schema schema = reader.get().infer(locations, options, progress);
    warnings.addAll(progress.warnings());
    return schema;
  }

  @Override
  public synchronized Table table(
      String path, Map<String, String> options, Environment environment) {
    Inferred known =
        inferred.computeIfAbsent(
            new Named(path, options),
            named -> {
              Warnings warnings = new Warnings();
              Survey.Schema schema =
                  infer(List.of(path), options(options, environment.zone()), warnings);
              Table table =
                  TableBinder.standalone(-1L - inferred.size(), path, schema.columns(), options);
              add(table, new Files(path, schema.options()));
              return new Inferred(table, warnings.all());
            });
    environment.warnings().addAll(known.warnings());
    return known.table();
  }

  /** Rows arrive in the order in which they are added. */
  public synchronized Inputs add(Table table, Input input) {
    tables.computeIfAbsent(table.id(), id -> new ArrayList<>()).add(input);
    return this;
  }

  public synchronized boolean has(Table table) {
    return tables.containsKey(table.id());
  }

  private synchronized List<Input> of(Table table) {
    return List.copyOf(tables.getOrDefault(table.id(), List.of()));
  }

  /** Whether writing there would replace or add to some of the files. */
  public synchronized boolean include(String output) {
    return tables.values().stream()
        .flatMap(List::stream)
        .anyMatch(
            input ->
                input instanceof Files files && reader.get().isAmong(output, files.location()));
  }

  /** Gives a table's rows. With a range, it gives just those in it. */
  public void read(
      Table table, @Nullable ColumnRange range, Progress progress, Consumer<Page> pages) {
    if (of(table).stream().noneMatch(Input::ifAbsent)) {
      readEach(table, range, progress, input -> pages);
      return;
    }
    try (Scratch scratch =
        new Scratch(
            MemoryBudget.ofHeap(SORTING_HEAP_SHARE),
            Path.of(System.getProperty("java.io.tmpdir")))) {
      FirstRows first = new FirstRows(table, scratch);
      readEach(
          table,
          range,
          progress,
          input ->
              page ->
                  page.forEach(
                      (data, at) ->
                          first.add(
                              input.ifAbsent()
                                  ? FirstRows.Fate.KEPT_IF_ABSENT
                                  : FirstRows.Fate.KEPT,
                              data,
                              at)));
      first.finish(pages);
    }
  }

  private void readEach(
      Table table,
      @Nullable ColumnRange range,
      Progress progress,
      Function<Input, Consumer<Page>> targets) {
    Set<String> seen = new HashSet<>();
    for (Input input : of(table)) {
      Consumer<Page> pages = targets.apply(input);
      PageBuilder inside = new PageBuilder(pages);
      Consumer<Page> wanted = range == null ? pages : within(table, range, inside);
      if (input instanceof Files files) {
        for (Origin origin :
            reader.get().read(files.location(), table, files.options(), range, progress, wanted)) {
          if (!seen.add(origin.location())
              && !files.options().allowsRepeat()
              && !files.ifAbsent()
              && !table.hasPrimaryKey()) {
            progress.warn(
                "repeat in " + table.name(),
                origin.location()
                    + " is read twice for table "
                    + table.name()
                    + ", so its rows count twice; if that is meant, use the option allow_repeat=true");
          }
        }
      } else {
        wanted.accept(((Rows) input).page());
      }
      inside.flush();
    }
    progress.checkWarnings();
  }

  private static Consumer<Page> within(Table table, ColumnRange range, RowConsumer rows) {
    WholeColumn column = table.wholeColumn(range.column());
    return page ->
        page.forEach(
            (data, at) -> {
              if (!column.isNull(data, at)
                  && range.meets(column.get(data, at), column.get(data, at))) {
                rows.accept(data, at);
              }
            });
  }
}
