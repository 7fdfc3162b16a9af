package io.windrow.formats.schema;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.option.Names;
import io.windrow.formats.store.Listing;
import io.windrow.formats.task.Progress;
import io.windrow.formats.value.Looks;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the columns of some files. Files are matched by the names of their columns. For one
 * thread.
 */
public final class Survey {
  private final FileOptions options;
  private final Progress progress;
  private final Map<String, Evidence> columns = new LinkedHashMap<>();

  /** The columns of the file at hand, by the names that it has for them. */
  private final Map<String, Evidence> ofFile = new HashMap<>();

  /** For each column, the first file that has a header or a schema without it. */
  private final Map<Evidence, String> lacking = new LinkedHashMap<>();

  private @Nullable String firstFile;

  /** The columns that files stand for, and the options with which to read them. */
  public record Schema(List<Column> columns, FileOptions options) {}

  public Survey(FileOptions options, Progress progress) {
    this.options = options;
    this.progress = progress;
  }

  /** Starts a file, whose columns are these as far as it tells beforehand. */
  public List<Evidence> start(List<String> names) {
    ofFile.clear();
    names.stream().filter(columns::containsKey).forEach(this::column);
    return names.stream().map(this::column).toList();
  }

  /** A column of the file at hand. */
  public Evidence column(String name) {
    Evidence known = ofFile.get(name);
    if (known == null) {
      known =
          columns.containsKey(name)
              ? columns.get(name)
              : columns.values().stream()
                  .filter(
                      other ->
                          Names.loose(other.name()).equals(Names.loose(name))
                              && !ofFile.containsValue(other))
                  .findFirst()
                  .orElseGet(() -> add(name));
      ofFile.put(name, known);
    }
    return known;
  }

  private Evidence add(String name) {
    if (columns.size() == Limits.INFERRED_COLUMNS) {
      throw Limits.exceeded("the number of columns that are inferred", Limits.INFERRED_COLUMNS);
    }
    Evidence column = new Evidence(name);
    columns.put(name, column);
    if (firstFile != null) {
      lacking.put(column, firstFile);
    }
    return column;
  }

  /**
   * Ends a file. Its folders give the columns that it lacks itself.
   *
   * @param listsColumns false if a column may be left out of it for having no values, as in JSON
   */
  public void end(Listing.Entry entry, boolean listsColumns) {
    end(entry.file().location(), entry.partition(), listsColumns);
  }

  /** The same for anything with columns, such as a whole table. */
  public void end(String file, Map<String, Optional<String>> folders, boolean listsColumns) {
    boolean isEmpty = ofFile.isEmpty();
    Looks looks = new Looks(FileOptions.withDecimalPoints(options.zone()), false);
    for (Map.Entry<String, Optional<String>> folder : folders.entrySet()) {
      if (!isEmpty
          && ofFile.keySet().stream()
              .noneMatch(name -> Names.loose(name).equals(Names.loose(folder.getKey())))) {
        column(folder.getKey()).cell(folder.getValue().orElse(""), looks, () -> file);
      }
    }
    if (listsColumns && !isEmpty) {
      firstFile = firstFile == null ? file : firstFile;
      columns.values().stream()
          .filter(column -> !ofFile.containsValue(column))
          .forEach(column -> lacking.putIfAbsent(column, file));
    }
    ofFile.clear();
  }

  /** Whether a column of the file at hand is one of times, by what has been seen so far. */
  public boolean isTime(String name) {
    return column(name).type(options) == ScalarType.TIMESTAMP;
  }

  public Schema finish(String location) {
    if (columns.isEmpty()) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          location + " has no columns to infer; declare them with CREATE TABLE");
    }
    if (!options.allowsMissingColumns()) {
      lacking.forEach(
          (column, file) ->
              progress.warn(
                  "columns of " + location,
                  file
                      + " has no column "
                      + column.name()
                      + ", which other files have, so it is NULL there; accept that with the option allow_missing_columns=true"));
    }
    Set<Boolean> dayFirst = new HashSet<>();
    List<Column> found = new ArrayList<>();
    for (Evidence column : columns.values()) {
      column
          .doubt(column.type(options))
          .ifPresent(text -> progress.warn("type of " + column.name() + " in " + location, text));
      dayFirst.addAll(column.dayFirst());
      found.add(new Column(column.name(), column.type(options)));
    }
    return new Schema(
        found,
        options.inferred(
            dayFirst.size() == 1 && options.dayFirst().isEmpty()
                ? Map.of("date_order", dayFirst.contains(true) ? "dmy" : "mdy")
                : Map.of()));
  }
}
