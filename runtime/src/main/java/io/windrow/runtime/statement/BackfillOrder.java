package io.windrow.runtime.statement;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.period.Period;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.upload.Given;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a caller asks of a backfill over rows that it gives.
 *
 * @param tables by name, in the order of their bytes in the upload
 * @param options for reading the files among them
 * @param namesZone whether the caller has named the session's zone. If not, a deployment reads its
 *     rows in its own, as it does those of requests
 * @param start the period's first time, as text or as a number. So is {@code end}, the first after
 *     it
 * @param time the expression of a row's time, if not that by which the query orders it
 */
public record BackfillOrder(
    Subject subject,
    Map<String, Given> tables,
    Map<String, String> options,
    boolean namesZone,
    @Nullable String start,
    @Nullable String end,
    @Nullable String time) {
  /** What is computed. */
  public sealed interface Subject {}

  /** Without a version, the current one. */
  public record Deployed(String name, @Nullable Long version) implements Subject {}

  public record Written(String sql, List<Expr.Constant> parameters) implements Subject {}

  @Nullable Period period(ZoneId zone) {
    if (start == null && end == null) {
      if (time != null) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT, "\"time\" goes with \"start\" or \"end\"");
      }
      return null;
    }
    return new Period(parse("start", start, zone), parse("end", end, zone), time);
  }

  private static @Nullable Long parse(String field, @Nullable String text, ZoneId zone) {
    if (text == null) {
      return null;
    }
    Long value = Period.parseBound(text, zone);
    if (value == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "\""
              + field
              + "\" is a time such as 2025-03-01 10:00:00, or an integer, not \""
              + text
              + "\"");
    }
    return value;
  }
}
