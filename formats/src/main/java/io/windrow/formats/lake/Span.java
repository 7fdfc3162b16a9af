package io.windrow.formats.lake;

import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.type.ScalarType;
import io.windrow.formats.codec.Source;
import io.windrow.formats.option.EpochUnit;
import io.windrow.formats.option.FileOptions;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * Bounds, both included, that hold for the stored values of all rows in a range: days for dates,
 * microseconds for times, or else the numbers themselves. Either side may be open.
 */
public record Span(String column, OptionalLong least, OptionalLong most) {
  private static final long DAY_MILLIS = 86_400_000;

  /** Times further from 1970 overflow as nanoseconds, so such a bound is left open. */
  private static final long FARTHEST_MILLIS = 9_000_000_000_000L;

  /** Empty if the stored values do not tell whether a row is in the range. */
  public static Optional<Span> of(
      ColumnRange range, List<Type> fields, Table table, FileOptions options) {
    int[] places = Source.places(table, fields.stream().map(Type::getName).toList());
    return IntStream.range(0, places.length)
        .filter(i -> places[i] >= 0 && table.columns().get(i).name().equals(range.column()))
        .mapToObj(i -> of(range, fields.get(places[i]), table.columns().get(i), options))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private static Optional<Span> of(
      ColumnRange range, Type field, TableColumn column, FileOptions options) {
    if (!field.isPrimitive()) {
      return Optional.empty();
    }
    String name = field.getName();
    LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
    boolean isDate = column.type() == ScalarType.DATE;
    if (logical instanceof DateLogicalTypeAnnotation) {
      // No zone is a day away from UTC.
      return Optional.of(
          within(
              name,
              isDate ? range.least() : Math.floorDiv(range.least(), DAY_MILLIS) - 1,
              isDate ? range.most() : Math.floorDiv(range.most(), DAY_MILLIS) + 1,
              FARTHEST_MILLIS / DAY_MILLIS));
    }
    if (isDate) {
      return Optional.empty();
    }
    if (logical instanceof TimestampLogicalTypeAnnotation time) {
      Span micros = inUnit(name, range, 1_000_000);
      return Optional.of(
          time.isAdjustedToUTC() || options.zone().normalized().equals(ZoneOffset.UTC)
              ? micros
              : micros.widened(DAY_MILLIS * 1_000));
    }
    PrimitiveTypeName physical = field.asPrimitiveType().getPrimitiveTypeName();
    if (!(logical == null || logical instanceof IntLogicalTypeAnnotation)
        || (physical != PrimitiveTypeName.INT32 && physical != PrimitiveTypeName.INT64)) {
      return Optional.empty();
    }
    long farthest = physical == PrimitiveTypeName.INT32 ? Integer.MAX_VALUE : Long.MAX_VALUE;
    if (column.type() != ScalarType.TIMESTAMP) {
      return Optional.of(within(name, range.least(), range.most(), farthest));
    }
    // Without the option, numbers in another unit than milliseconds have to be read, to draw their
    // warning.
    return options
        .timestampUnit(column.name())
        .filter(unit -> unit != EpochUnit.YYYYMMDD)
        .map(unit -> inUnit(name, range, unit.perSecond()))
        .map(
            span ->
                within(
                    name,
                    span.least.orElse(Long.MIN_VALUE),
                    span.most.orElse(Long.MAX_VALUE),
                    farthest));
  }

  /**
   * Digits below a millisecond are cut when they are read, so the last millisecond counts whole.
   */
  private static Span inUnit(String column, ColumnRange range, long perSecond) {
    Span millis = within(column, range.least(), range.most(), FARTHEST_MILLIS);
    long factor = perSecond / 1_000;
    return factor == 0
        ? millis.moved(least -> Math.floorDiv(least, 1_000L), most -> Math.floorDiv(most, 1_000L))
        : millis.moved(least -> least * factor, most -> (most + 1) * factor - 1);
  }

  private static Span within(String column, long least, long most, long farthest) {
    LongPredicate isNear = bound -> bound > -farthest && bound < farthest;
    return new Span(
        column,
        LongStream.of(least).filter(isNear).findAny(),
        LongStream.of(most).filter(isNear).findAny());
  }

  public Span widened(long margin) {
    return moved(bound -> bound - margin, bound -> bound + margin);
  }

  private Span moved(LongUnaryOperator lower, LongUnaryOperator upper) {
    return new Span(
        column, least.stream().map(lower).findAny(), most.stream().map(upper).findAny());
  }
}
