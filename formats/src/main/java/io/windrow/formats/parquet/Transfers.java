package io.windrow.formats.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.Utf8;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.function.scalar.Conversions;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.ValueWriter;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.ValueText;
import io.windrow.formats.codec.Source;
import io.windrow.formats.option.EpochUnit;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.value.BadValue;
import io.windrow.formats.value.Cells;
import io.windrow.formats.value.Instants;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.BsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.GeographyLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.GeometryLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UnknownLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * Chooses how the values of a Parquet column become those of a table's column. A value that does
 * not fit is a {@link BadValue}.
 */
final class Transfers {
  /** Moves the reader's current value, which is not NULL. */
  interface Transfer extends BiConsumer<ColumnReader, ValueWriter> {}

  static final long JULIAN_DAY_OF_EPOCH = 2_440_588;
  private static final long DAY_MILLIS = 86_400_000;

  private Transfers() {}

  /** Empty if the two types have nothing to do with each other. */
  static Optional<Transfer> find(PrimitiveType from, TableColumn to, Source source) {
    FileOptions options = source.options();
    LogicalTypeAnnotation logical = from.getLogicalTypeAnnotation();
    PrimitiveTypeName physical = from.getPrimitiveTypeName();
    Cells spelt = new Cells(to, options, false, source);
    if (isUnsupported(from)) {
      return Optional.empty();
    }
    if (logical instanceof UnknownLogicalTypeAnnotation) {
      return Optional.of((in, out) -> Cells.writeNull(to, out));
    }
    if (!(to.type() instanceof ScalarType type)) {
      return physical == PrimitiveTypeName.BINARY
              && !(logical instanceof DecimalLogicalTypeAnnotation)
          ? Optional.of((in, out) -> spelt.write(text(in.getBinary()), out))
          : Optional.empty();
    }
    Instants instants = new Instants(to.name(), options, source);
    ZoneId zone = options.zone();
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      Function<ColumnReader, BigDecimal> value =
          in -> new BigDecimal(unscaled(in, physical), decimal.getScale());
      Cells plain = new Cells(to, FileOptions.withDecimalPoints(zone), false, source);
      return type == ScalarType.TIMESTAMP
          ? integers(type, in -> instants.of(value.apply(in)))
          : ScalarType.isNumeric(type) || type == ScalarType.STRING
              ? Optional.of((in, out) -> plain.write(value.apply(in).toPlainString(), out))
              : Optional.empty();
    }
    if (logical instanceof DateLogicalTypeAnnotation) {
      return type == ScalarType.DATE
          ? Optional.of((in, out) -> out.writeInt(in.getInteger()))
          : times(type, zone, in -> Conversions.dateToTimestamp(zone, in.getInteger()));
    }
    if (logical instanceof TimestampLogicalTypeAnnotation timestamp) {
      return times(type, zone, millis(timestamp, zone, instants));
    }
    if (logical instanceof TimeLogicalTypeAnnotation time && !ScalarType.isNumeric(type)) {
      long nanos =
          switch (time.getUnit()) {
            case MILLIS -> 1_000_000;
            case MICROS -> 1_000;
            case NANOS -> 1;
          };
      ToLongFunction<ColumnReader> stored = whole(physical, false);
      return strings(type, in -> timeOfDay(stored.applyAsLong(in) * nanos));
    }
    if (logical instanceof UUIDLogicalTypeAnnotation) {
      return strings(
          type,
          in -> {
            ByteBuffer bytes = ByteBuffer.wrap(in.getBinary().getBytes());
            return new UUID(bytes.getLong(), bytes.getLong()).toString();
          });
    }
    if (logical instanceof Float16LogicalTypeAnnotation) {
      return floating(to, instants, in -> half(Bytes.getShort(in.getBinary().getBytes(), 0)));
    }
    return switch (physical) {
      case INT96 -> times(type, zone, in -> int96(in.getBinary(), instants));
      case BOOLEAN ->
          type == ScalarType.BOOL
              ? Optional.of((in, out) -> out.writeBoolean(in.getBoolean()))
              : Optional.empty();
      case INT32, INT64 -> {
        ToLongFunction<ColumnReader> stored =
            whole(
                physical,
                logical instanceof IntLogicalTypeAnnotation integer && !integer.isSigned());
        yield integers(
            type,
            type == ScalarType.TIMESTAMP ? in -> instants.of(stored.applyAsLong(in)) : stored);
      }
      case FLOAT -> floating(to, instants, in -> in.getFloat());
      case DOUBLE -> floating(to, instants, ColumnReader::getDouble);
      case BINARY, FIXED_LEN_BYTE_ARRAY ->
          Optional.of(
              type == ScalarType.STRING
                  ? (in, out) -> utf8(in.getBinary(), out)
                  : (in, out) -> spelt.write(in.getBinary().toStringUsingUTF8(), out));
    };
  }

  /** Whether no column can take its values. */
  static boolean isUnsupported(PrimitiveType field) {
    LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
    return logical instanceof IntervalLogicalTypeAnnotation
        || logical instanceof BsonLogicalTypeAnnotation
        || logical instanceof GeometryLogicalTypeAnnotation
        || logical instanceof GeographyLogicalTypeAnnotation;
  }

  /** What a field holds, for a message. */
  static String describe(org.apache.parquet.schema.Type field) {
    LogicalTypeAnnotation logical = field.getLogicalTypeAnnotation();
    if (field.isPrimitive()) {
      return logical != null
          ? logical.toString()
          : field.asPrimitiveType().getPrimitiveTypeName().toString();
    }
    return (logical == null ? "a struct" : "a " + logical)
        + " ("
        + Ascii.truncate(field.toString().replaceAll("\\s+", " "), 200, "...")
        + ")";
  }

  static EpochUnit unit(LogicalTypeAnnotation.TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> EpochUnit.MS;
      case MICROS -> EpochUnit.US;
      case NANOS -> EpochUnit.NS;
    };
  }

  private static String timeOfDay(long nanos) {
    long day = DAY_MILLIS * 1_000_000;
    if (nanos < 0 || nanos > day) {
      throw BadValue.of(Long.toString(nanos), "nanoseconds are no time of day");
    }
    return nanos == day
        ? "24:00:00"
        : DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(nanos));
  }

  /** A sign, five bits of exponent and ten of fraction. */
  private static double half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double size =
        exponent == 0x1f
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb(
                (double) (exponent == 0 ? fraction : 0x400 + fraction), Math.max(exponent, 1) - 25);
    return bits < 0 && !Double.isNaN(size) ? -size : size;
  }

  private static Optional<Transfer> strings(ScalarType type, Function<ColumnReader, String> text) {
    return type == ScalarType.STRING
        ? Optional.of((in, out) -> out.writeString(text.apply(in)))
        : Optional.empty();
  }

  private static void utf8(Binary value, ValueWriter out) {
    byte[] bytes = wellFormed(value);
    out.writeBytes(bytes, 0, bytes.length);
  }

  private static String text(Binary value) {
    return new String(wellFormed(value), UTF_8);
  }

  private static byte[] wellFormed(Binary value) {
    byte[] bytes = value.getBytesUnsafe();
    if (!Utf8.isWellFormed(bytes)) {
      throw new BadValue("its bytes are not UTF-8");
    }
    return bytes;
  }

  private static BigInteger unscaled(ColumnReader in, PrimitiveTypeName physical) {
    return physical == PrimitiveTypeName.INT32 || physical == PrimitiveTypeName.INT64
        ? BigInteger.valueOf(whole(physical, false).applyAsLong(in))
        : new BigInteger(in.getBinary().getBytes());
  }

  private static ToLongFunction<ColumnReader> whole(PrimitiveTypeName physical, boolean unsigned) {
    if (physical == PrimitiveTypeName.INT32) {
      return unsigned ? in -> Integer.toUnsignedLong(in.getInteger()) : ColumnReader::getInteger;
    }
    return !unsigned
        ? ColumnReader::getLong
        : in -> {
          if (in.getLong() < 0) {
            throw BadValue.of(Long.toUnsignedString(in.getLong()), "is out of the range of bigint");
          }
          return in.getLong();
        };
  }

  /**
   * A time that is not marked as an instant is a wall-clock time, as pandas and DuckDB write them.
   */
  private static ToLongFunction<ColumnReader> millis(
      TimestampLogicalTypeAnnotation type, ZoneId zone, Instants instants) {
    EpochUnit unit = unit(type.getUnit());
    ToLongFunction<ColumnReader> stored =
        in -> {
          long number = in.getLong();
          if (unit.cuts(number)) {
            instants.cut(
                () ->
                    Instant.EPOCH
                        .plus(number, unit == EpochUnit.US ? ChronoUnit.MICROS : ChronoUnit.NANOS)
                        .toString());
          }
          return unit.toMillis(number, zone);
        };
    return type.isAdjustedToUTC() || zone.normalized().equals(ZoneOffset.UTC)
        ? stored
        : in ->
            Instant.ofEpochMilli(stored.applyAsLong(in))
                .atZone(ZoneOffset.UTC)
                .withZoneSameLocal(zone)
                .toInstant()
                .toEpochMilli();
  }

  /** Nanoseconds of the day, then the Julian day. */
  private static long int96(Binary value, Instants instants) {
    byte[] bytes = value.getBytesUnsafe();
    long midnight = (Bytes.getInt(bytes, Long.BYTES) - JULIAN_DAY_OF_EPOCH) * DAY_MILLIS;
    long nanos = Bytes.getLong(bytes, 0);
    if (EpochUnit.NS.cuts(nanos)) {
      instants.cut(() -> Instant.ofEpochMilli(midnight).plusNanos(nanos).toString());
    }
    return midnight + Math.floorDiv(nanos, 1_000_000);
  }

  private static Optional<Transfer> times(
      ScalarType type, ZoneId zone, ToLongFunction<ColumnReader> millis) {
    if (type != ScalarType.DATE) {
      return type == ScalarType.TIMESTAMP || type == ScalarType.BIGINT
          ? integers(type, millis)
          : Optional.empty();
    }
    return Optional.of(
        (in, out) -> {
          long time = millis.applyAsLong(in);
          Integer day = Conversions.timestampToDate(zone, time);
          if (day == null || Conversions.dateToTimestamp(zone, day) != time) {
            throw BadValue.notA(type, ValueText.ofTimestamp(time, zone));
          }
          out.writeInt(day);
        });
  }

  private static Optional<Transfer> integers(ScalarType type, ToLongFunction<ColumnReader> value) {
    return Optional.ofNullable(
        switch (type) {
          case BIGINT, TIMESTAMP -> (in, out) -> out.writeLong(value.applyAsLong(in));
          case INT ->
              (in, out) ->
                  out.writeInt(
                      (int)
                          within(
                              value.applyAsLong(in), Integer.MIN_VALUE, Integer.MAX_VALUE, type));
          case SMALLINT ->
              (in, out) ->
                  out.writeShort(
                      (short)
                          within(value.applyAsLong(in), Short.MIN_VALUE, Short.MAX_VALUE, type));
          case BOOL ->
              (in, out) -> out.writeBoolean(within(value.applyAsLong(in), 0, 1, type) == 1);
          case FLOAT -> (in, out) -> out.writeFloat((float) value.applyAsLong(in));
          case DOUBLE -> (in, out) -> out.writeDouble((double) value.applyAsLong(in));
          case STRING -> (in, out) -> out.writeString(Long.toString(value.applyAsLong(in)));
          case DATE, NULL -> null;
        });
  }

  private static long within(long value, long least, long most, ScalarType type) {
    if (value < least || value > most) {
      throw BadValue.of(Long.toString(value), "is out of the range of " + type);
    }
    return value;
  }

  /**
   * pandas stores integers as doubles once one of them is missing, and the missing ones may be NaN.
   */
  private static Optional<Transfer> floating(
      TableColumn to, Instants instants, ToDoubleFunction<ColumnReader> value) {
    ScalarType type = (ScalarType) to.type();
    if (type == ScalarType.DOUBLE) {
      return Optional.of((in, out) -> out.writeDouble(value.applyAsDouble(in)));
    }
    if (type == ScalarType.FLOAT) {
      return Optional.of(
          (in, out) -> {
            double wide = value.applyAsDouble(in);
            if (Double.isFinite(wide) && Float.isInfinite((float) wide)) {
              throw BadValue.of(ValueText.ofDouble(wide), "is out of the range of float");
            }
            out.writeFloat((float) wide);
          });
    }
    if (!ScalarType.isInteger(type) && type != ScalarType.TIMESTAMP && type != ScalarType.BOOL) {
      return Optional.empty();
    }
    ToLongFunction<ColumnReader> whole =
        in -> {
          double number = value.applyAsDouble(in);
          if (type == ScalarType.TIMESTAMP && Double.isFinite(number)) {
            return instants.of(BigDecimal.valueOf(number));
          }
          if (number != Math.rint(number) || Math.abs(number) >= 0x1p63) {
            throw BadValue.notA(type, ValueText.ofDouble(number));
          }
          return (long) number;
        };
    return integers(type, whole)
        .map(
            present ->
                (in, out) -> {
                  if (Double.isNaN(value.applyAsDouble(in))) {
                    Cells.writeNull(to, out);
                  } else {
                    present.accept(in, out);
                  }
                });
  }
}
