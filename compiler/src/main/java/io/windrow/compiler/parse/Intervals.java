package io.windrow.compiler.parse;

import com.google.common.base.Ascii;
import io.windrow.compiler.syntax.Expression;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the text of an interval, such as {@code 7 days}, {@code 1 day 12 hours} or {@code
 * 01:30:00}.
 */
final class Intervals {
  private static final Pattern PART =
      Pattern.compile(
          "\\s*(?:([+-]?)(\\d+):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))?|([+-]?\\d+(?:\\.\\d+)?)\\s*([a-z]+))\\s*");

  private Intervals() {}

  static Expression.Interval of(String text, Position position) {
    String lower = Ascii.toLowerCase(text);
    Matcher part = PART.matcher(lower);
    BigDecimal millis = BigDecimal.ZERO;
    BigDecimal months = BigDecimal.ZERO;
    int at = 0;
    do {
      if (!part.region(at, lower.length()).lookingAt()) {
        throw invalid(text, position);
      }
      if (part.group(6) == null) {
        BigDecimal clock =
            times(part.group(2), 3_600_000)
                .add(times(part.group(3), 60_000))
                .add(times(Objects.toString(part.group(4), "0"), 1_000));
        millis = millis.add(part.group(1).equals("-") ? clock.negate() : clock);
      } else if (monthsIn(part.group(6)) > 0) {
        months = months.add(times(part.group(5), monthsIn(part.group(6))));
      } else if (millisIn(part.group(6)) > 0) {
        millis = millis.add(times(part.group(5), millisIn(part.group(6))));
      } else {
        throw invalid(text, position);
      }
      at = part.end();
    } while (at < lower.length());
    try {
      return new Expression.Interval(millis.longValueExact(), months.intValueExact(), position);
    } catch (ArithmeticException e) {
      throw new WindrowException(
          ErrorCode.SYNTAX,
          position,
          "an interval is a whole number of months and of milliseconds, within the range of bigint");
    }
  }

  private static BigDecimal times(String count, long unit) {
    return new BigDecimal(count).multiply(BigDecimal.valueOf(unit));
  }

  private static long monthsIn(String unit) {
    return switch (unit) {
      case "mon", "mons", "month", "months" -> 1;
      case "quarter", "quarters" -> 3;
      case "y", "year", "years" -> 12;
      default -> 0;
    };
  }

  private static long millisIn(String unit) {
    return switch (unit) {
      case "ms", "millisecond", "milliseconds" -> 1;
      case "s", "sec", "secs", "second", "seconds" -> 1_000;
      case "m", "min", "mins", "minute", "minutes" -> 60_000;
      case "h", "hr", "hrs", "hour", "hours" -> 3_600_000;
      case "d", "day", "days" -> 86_400_000;
      case "w", "week", "weeks" -> 7 * 86_400_000;
      default -> 0;
    };
  }

  private static WindrowException invalid(String text, Position position) {
    return new WindrowException(
        ErrorCode.SYNTAX,
        position,
        SqlText.string(Ascii.truncate(text, 60, "..."))
            + " is no interval; write numbers with units from milliseconds to years, as in INTERVAL '1 day 12 hours'");
  }
}
