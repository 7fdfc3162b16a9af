package io.windrow.runtime.statement;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a statement gives back.
 *
 * @param columns none for a statement that only acts
 * @param notes what the caller should know, though the statement succeeded
 */
public record Result(List<Column> columns, List<Page> pages, List<String> notes) {
  public static final Result DONE = new Result(List.of(), List.of(), List.of());

  static Result withNotes(List<String> notes) {
    return new Result(List.of(), List.of(), notes);
  }

  /** The notes that are warnings, without their prefix. */
  public List<String> warnings() {
    return notes.stream()
        .filter(note -> note.startsWith(Warnings.PREFIX))
        .map(note -> note.substring(Warnings.PREFIX.length()))
        .toList();
  }

  /** This result with warnings before its own notes. */
  public Result afterWarnings(List<String> warnings) {
    return warnings.isEmpty()
        ? this
        : new Result(
            columns,
            pages,
            Stream.concat(Warnings.notes(warnings).stream(), notes.stream()).distinct().toList());
  }

  /** Each is a name and a type. */
  static List<Column> columns(String... definitions) {
    return Arrays.stream(definitions)
        .map(text -> text.split(" ", 2))
        .map(words -> new Column(words[0], ScalarType.named(words[1]).orElseThrow()))
        .toList();
  }

  /** A result of boxed rows. */
  static Result of(List<Column> columns, Stream<? extends List<? extends @Nullable Object>> rows) {
    RowLayout layout = RowLayout.of(columns);
    return new Result(columns, List.of(Page.of(rows.map(layout::encode).toList())), List.of());
  }

  /** A result whose columns are all strings. */
  static Result ofText(
      List<String> names, Stream<? extends List<? extends @Nullable Object>> rows) {
    return of(names.stream().map(name -> new Column(name, ScalarType.STRING)).toList(), rows);
  }

  /** Holds the pages that {@code rows} gives. It refuses too many rather than cutting them off. */
  static Result collect(List<Column> columns, Consumer<Consumer<Page>> rows) {

    List<Page> pages = new ArrayList<>();
    long[] totals = new long[2];
    rows.accept(
        page -> {
          totals[0] += page.rowCount();
          totals[1] += page.data().length;
          if (totals[0] > Limits.RESULT_ROWS || totals[1] > Limits.RESULT_BYTES) {
            String limit =
                totals[0] > Limits.RESULT_ROWS
                    ? Limits.RESULT_ROWS + " rows"
                    : Limits.RESULT_BYTES + " bytes";
            throw new WindrowException(
                ErrorCode.LIMIT_EXCEEDED,
                "the result is over the limit of "
                    + limit
                    + "; add a LIMIT, or write it with INTO OUTFILE");
          }
          pages.add(page);
        });
    return new Result(columns, pages, List.of());
  }

  /** The rows, boxed. */
  public List<List<@Nullable Object>> rows() {
    RowLayout layout = RowLayout.of(columns);
    List<List<@Nullable Object>> rows = new ArrayList<>();
    pages.forEach(page -> page.forEach((data, at) -> rows.add(layout.decode(data, at))));
    return rows;
  }
}
