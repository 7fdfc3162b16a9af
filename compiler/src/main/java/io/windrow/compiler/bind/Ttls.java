package io.windrow.compiler.bind;

import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.Option;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.type.ScalarType;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads the {@code ttl} and {@code ttl_type} options of an index. */
final class Ttls {
  private static final long MINUTE = 60_000;

  private Ttls() {}

  static Ttl of(@Nullable Option type, @Nullable Option ttl) {
    Ttl.Kind kind = type == null ? Ttl.Kind.ABSOLUTE : kind(type);
    if (ttl == null) {
      return new Ttl(kind, 0, 0);
    }
    List<Expression> parts = TableBinder.parts(ttl.value());
    boolean hasAge = kind != Ttl.Kind.LATEST;
    boolean hasRows = kind != Ttl.Kind.ABSOLUTE;
    long millis = parts.isEmpty() ? -1 : hasAge ? millis(parts.get(0)) : 0;
    long rows = hasRows && !parts.isEmpty() ? count(parts.get(parts.size() - 1)) : 0;
    if (parts.size() != (hasAge && hasRows ? 2 : 1) || millis < 0 || rows < 0) {
      String form = !hasRows ? "30d" : !hasAge ? "100" : "(30d, 100)";
      throw Errors.invalid(
          ttl.position(),
          "with ttl_type="
              + kind.name().toLowerCase(Locale.ROOT)
              + ", the ttl is written like "
              + form);
    }
    return new Ttl(kind, millis, rows);
  }

  private static Ttl.Kind kind(Option type) {
    return Arrays.stream(Ttl.Kind.values())
        .filter(kind -> kind.name().equalsIgnoreCase(type.text()))
        .findFirst()
        .orElseThrow(
            () ->
                Errors.invalid(
                    type.position(), "ttl_type is absolute, latest, absorlat or absandlat"));
  }

  /** A bare number is in minutes, as in OpenMLDB. Negative for what is no age. */
  private static long millis(Expression value) {
    if (value instanceof Expression.Interval interval) {
      return interval.millis();
    }
    long minutes = count(value);
    return minutes < 0 || minutes > Long.MAX_VALUE / MINUTE ? -1 : minutes * MINUTE;
  }

  private static long count(Expression value) {
    return value instanceof Expression.Literal literal
            && ScalarType.isInteger(literal.type())
            && literal.value() instanceof Number number
        ? number.longValue()
        : -1;
  }
}
