package io.windrow.ops.command;

import static java.util.stream.Collectors.joining;

import com.google.common.primitives.Ints;
import io.windrow.compiler.period.Period;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import io.windrow.offline.backfill.Backfill;
import io.windrow.ops.console.Console;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The arguments that limit a backfill to a period. */
final class PeriodArguments {

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Gives only the rows from this time on, with the values of a full run.")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      description = "Gives only the rows before this time.")
  private @Nullable String to;

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description =
          "The time that --from and --to mean. Default: that by which the query orders its first table.")
  private @Nullable String time;

  Optional<Period> period(ZoneId zone) {
    if (from == null && to == null && time != null) {
      throw new WindrowException(ErrorCode.INVALID_STATEMENT, "--time goes with --from or --to");
    }
    return from == null && to == null
        ? Optional.empty()
        : Optional.of(new Period(parse("--from", from, zone), parse("--to", to, zone), time));
  }

  private static @Nullable Long parse(String flag, @Nullable String text, ZoneId zone) {
    if (text == null) {
      return null;
    }
    Long value = Period.parseBound(text, zone);
    if (value == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          flag
              + " takes a time such as 2025-03-01 or '2025-03-01 10:00', or a number, and not "
              + text);
    }
    return value;
  }

  /** Says which time chooses the rows and what is read, since both are worked out. */
  static void explain(Backfill backfill) {
    if (backfill.times().isEmpty()) {
      return;
    }
    ZoneId zone = backfill.script().environment().zone();
    Console.note(
        "The period is one of "
            + backfill.times().entrySet().stream()
                .map(time -> time.getValue() + " in " + time.getKey().name())
                .collect(joining(" and "))
            + ". Reading "
            + backfill.plan().tables().stream()
                .map(
                    table ->
                        backfill
                            .range(table)
                            .map(range -> table.name() + describe(range, table, zone))
                            .orElse("all of " + table.name()))
                .collect(joining("; "))
            + ".");
  }

  private static String describe(ColumnRange range, Table table, ZoneId zone) {
    Type type =
        table.columns().stream()
            .filter(column -> column.name().equals(range.column()))
            .findFirst()
            .orElseThrow()
            .type();
    LongFunction<String> text =
        value ->
            type == ScalarType.DATE
                ? ValueText.ofDate(Ints.saturatedCast(value))
                : type == ScalarType.TIMESTAMP
                    ? ValueText.ofTimestamp(value, zone)
                    : Long.toString(value);
    return " with "
        + range.column()
        + (range.least() == Long.MIN_VALUE ? "" : " from " + text.apply(range.least()))
        + (range.most() == Long.MAX_VALUE ? "" : " up to " + text.apply(range.most()));
  }

  /** A period in the wrong unit gives no rows, and would give no sign of why. */
  static void warnIfEmpty(Backfill backfill) {
    if (!backfill.times().isEmpty() && backfill.progress().rowsWritten() == 0) {
      backfill
          .progress()
          .warn(
              "period",
              "no row is in the period; write its dates as 2025-03-01, and if the file's times count another unit than milliseconds, use the option timestamp_unit");
    }
  }
}
