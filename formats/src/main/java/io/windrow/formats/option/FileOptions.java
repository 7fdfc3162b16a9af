package io.windrow.formats.option;

import com.google.common.base.Enums;
import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ValueText;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/** The OPTIONS of LOAD DATA and of INTO OUTFILE. Every value is checked when they are made. */
public final class FileOptions {
  private static final List<String> SHARED =
      List.of("format", "delimiter", "header", "null_value", "quote", "mode");
  private static final List<String> READING =
      List.of(
          "deep_copy",
          "encoding",
          "decimal",
          "date_order",
          "rejects",
          "timestamp_unit",
          "cut_to_milliseconds",
          "by_position",
          "allow_missing_columns",
          "allow_repeat",
          "put_if_absent",
          "empty_rows",
          "partition_time",
          "snapshot",
          "as_of");
  private static final List<String> WRITING =
      List.of("escape_formulas", "partition_by", "part_rows", "compression");
  private static final String OVERWRITE_PARTITIONS = "overwrite_partitions";

  /** These tune OpenMLDB's jobs. They are accepted, and change nothing. */
  private static final List<String> IGNORED =
      List.of("thread", "load_mode", "writer_type", "coalesce");

  /** What happens to what is there already. */
  public enum Mode {
    ERROR_IF_EXISTS,
    OVERWRITE,
    APPEND
  }

  private final Map<String, String> given;
  private final ZoneId zone;
  private final boolean writes;
  private final boolean inferred;
  private final long now = System.currentTimeMillis();

  private FileOptions(Map<String, String> given, ZoneId zone, boolean writes, boolean inferred) {
    this.writes = writes;
    this.inferred = inferred;
    this.given = Map.copyOf(given);
    this.zone = zone;
    List<String> known =
        Stream.concat(SHARED.stream(), (writes ? WRITING : READING).stream()).toList();
    for (String name : given.keySet()) {
      if (!known.contains(name) && !IGNORED.contains(name)) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "unknown option \""
                + name
                + "\"; the options are "
                + String.join(", ", known)
                + Suggestions.didYouMean(name, known));
      }
    }
    List<Object> unused =
        List.of(
            format(),
            timestampUnit(""),
            cutsToMilliseconds(),
            byPosition(),
            allowsMissingColumns(),
            allowsRepeat(),
            putsIfAbsent(),
            keepsEmptyRows(),
            partRows(),
            compression(),
            delimiter(),
            header(),
            quote(),
            mode(Mode.APPEND),
            deepCopy(),
            encoding(),
            decimal(),
            dayFirst(),
            escapesFormulas(),
            snapshot(),
            asOf());
    if (snapshot().isPresent() && asOf().isPresent()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "the options snapshot and as_of both choose a snapshot; give one");
    }
    TableFormat table = tableFormat().orElse(null);
    if (table != null && (writes || !table.isRead())) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          table
              + (writes
                  ? " tables are not written; write Parquet, and add that to the table"
                  : " tables are not supported; export the table to Parquet"));
    }
  }

  public static FileOptions forReading(Map<String, String> given, ZoneId zone) {
    return new FileOptions(given, zone, false, false);
  }

  public static FileOptions forWriting(Map<String, String> given, ZoneId zone) {
    return new FileOptions(given, zone, true, false);
  }

  /** For numbers that a program has written, whatever the user has said of decimal marks. */
  public static FileOptions withDecimalPoints(ZoneId zone) {
    return forReading(Map.of("decimal", "."), zone);
  }

  /**
   * The options for a table whose columns were inferred under these, with what that has settled
   * besides.
   */
  public FileOptions inferred(Map<String, String> settled) {
    Map<String, String> all = new HashMap<>(given);
    all.putAll(settled);
    return new FileOptions(all, zone, false, true);
  }

  /**
   * Whether the table's columns are those of the files, so that a file is not searched for them.
   */
  public boolean isInferred() {
    return inferred;
  }

  public Map<String, String> given() {
    return given;
  }

  /** The zone of times that name none. */
  public ZoneId zone() {
    return zone;
  }

  private <T> Optional<T> get(String name, String expected, Function<String, Optional<T>> parse) {
    return Optional.ofNullable(given.get(name))
        .map(
            text ->
                parse
                    .apply(text)
                    .orElseThrow(
                        () ->
                            new WindrowException(
                                ErrorCode.INVALID_STATEMENT,
                                "option " + name + " is " + expected + ", not '" + text + "'")));
  }

  private <T> Optional<T> oneOf(String name, Map<String, T> choices) {
    return get(
        name,
        String.join(" or ", new TreeSet<>(choices.keySet())),
        text -> Optional.ofNullable(choices.get(text.toLowerCase(Locale.ROOT))));
  }

  private boolean flag(String name, boolean otherwise) {
    return oneOf(name, Map.of("true", true, "false", false)).orElse(otherwise);
  }

  /** Empty also if the option names a format of tables. */
  public Optional<Format> format() {
    return tableFormat().isPresent()
        ? Optional.empty()
        : get(
            "format",
            "csv, tsv, json, parquet, libsvm or tfrecord"
                + (writes ? "" : ", or iceberg or delta for a table"),
            Format::named);
  }

  public Optional<TableFormat> tableFormat() {
    return Optional.ofNullable(given.get("format")).flatMap(TableFormat::named);
  }

  /** An Iceberg snapshot's id, tag or branch, or a Delta version. */
  public Optional<String> snapshot() {
    return get(
        "snapshot",
        "an id, a tag, a branch or a version",
        text -> Optional.of(text).filter(it -> !it.isBlank()));
  }

  /** The time, in milliseconds, at which the snapshot to read was the table's current one. */
  public Optional<Long> asOf() {
    return get(
        "as_of",
        "a time such as '2025-03-01 10:00:00'",
        text -> Optional.ofNullable(ValueText.parseTimestamp(text, zone)));
  }

  /** Without the option, the name's ending decides. CSV if that says nothing. */
  public Format format(String location) {
    return format().or(() -> Format.of(location)).orElse(Format.CSV);
  }

  public Optional<String> delimiter() {
    return get(
        "delimiter",
        "some characters without a line break",
        text ->
            Optional.of(text.equals("\\t") ? "\t" : text).filter(it -> it.matches("[^\\r\\n]+")));
  }

  public boolean header() {
    return flag("header", true);
  }

  /** Whether the user has said if there is a header. */
  public boolean settlesHeader() {
    return given.containsKey("header");
  }

  /** The text that stands for NULL, besides an empty cell. */
  public Optional<String> nullValue() {
    return Optional.ofNullable(given.get("null_value"));
  }

  /** The quote, or 0 when cells are never quoted. */
  public char quote() {
    return get(
            "quote",
            "one character, or empty for none",
            text ->
                Optional.of(text)
                    .filter(it -> it.length() <= 1)
                    .map(it -> it.isEmpty() ? '\0' : it.charAt(0)))
        .orElse('"');
  }

  public Mode mode(Mode otherwise) {
    if (replacesOnlyItsPartitions()) {
      return Mode.OVERWRITE;
    }
    return oneOf(
            "mode",
            Map.of(
                "error_if_exists",
                Mode.ERROR_IF_EXISTS,
                "overwrite",
                Mode.OVERWRITE,
                "append",
                Mode.APPEND))
        .orElse(otherwise);
  }

  public boolean replacesOnlyItsPartitions() {
    return writes && OVERWRITE_PARTITIONS.equalsIgnoreCase(given.get("mode"));
  }

  public boolean deepCopy() {
    return flag("deep_copy", true);
  }

  public Optional<Charset> encoding() {
    return get(
        "encoding",
        "the name of a character set, such as windows-1252",
        name ->
            Optional.of(name)
                .filter(it -> it.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(it))
                .map(Charset::forName));
  }

  public Optional<Character> decimal() {
    return oneOf("decimal", Map.of(".", '.', ",", ','));
  }

  public Optional<Boolean> dayFirst() {
    return oneOf("date_order", Map.of("dmy", true, "mdy", false));
  }

  /** The file that bad rows go to, instead of failing the load. */
  public Optional<String> rejects() {
    return Optional.ofNullable(given.get("rejects"));
  }

  public boolean escapesFormulas() {
    return flag("escape_formulas", false);
  }

  /**
   * The unit of a column's numbers: that of {@code column:unit} in the option's list, or else of a
   * bare unit.
   */
  public Optional<EpochUnit> timestampUnit(String column) {
    return get(
            "timestamp_unit",
            "s, ms, us, ns or yyyymmdd, or a list such as 'ts:s, seen:us'",
            FileOptions::units)
        .flatMap(units -> Optional.ofNullable(units.getOrDefault(column, units.get(""))));
  }

  /** Whether the option names the column. */
  public boolean namesUnitOf(String column) {
    return units(given.getOrDefault("timestamp_unit", ""))
        .filter(units -> units.containsKey(column))
        .isPresent();
  }

  private static Optional<Map<String, EpochUnit>> units(String text) {
    Map<String, EpochUnit> units = new HashMap<>();
    for (String item : Splitter.on(',').split(text)) {
      int colon = item.lastIndexOf(':');
      EpochUnit unit =
          Enums.getIfPresent(
                  EpochUnit.class, item.substring(colon + 1).strip().toUpperCase(Locale.ROOT))
              .orNull();
      if (unit == null) {
        return Optional.empty();
      }
      units.put(item.substring(0, Math.max(0, colon)).strip(), unit);
    }
    return Optional.of(units);
  }

  public boolean cutsToMilliseconds() {
    return flag("cut_to_milliseconds", false);
  }

  /** Whether a header is passed over, whatever it names. */
  public boolean byPosition() {
    return flag("by_position", false);
  }

  public boolean allowsMissingColumns() {
    return flag("allow_missing_columns", false);
  }

  /** Whether a row gives way to one that is there already. */
  public boolean putsIfAbsent() {
    return flag("put_if_absent", false);
  }

  /** Whether it is meant that a file is loaded into a table again. */
  public boolean allowsRepeat() {
    return flag("allow_repeat", false);
  }

  /**
   * Whether a line of delimiters alone is a row of NULLs, as in pandas, or nothing, as in a
   * spreadsheet.
   */
  public Optional<Boolean> keepsEmptyRows() {
    return oneOf("empty_rows", Map.of("keep", true, "skip", false));
  }

  /**
   * The keys of the folders that say when their rows happened, from the largest unit to the
   * smallest.
   */
  public List<String> partitionTime() {
    return names("partition_time");
  }

  public List<String> partitionBy() {
    return names("partition_by");
  }

  private List<String> names(String option) {
    return Splitter.on(',')
        .trimResults()
        .omitEmptyStrings()
        .splitToList(given.getOrDefault(option, ""));
  }

  public Optional<Long> partRows() {
    return get(
        "part_rows",
        "a number above 0",
        text -> Optional.ofNullable(Longs.tryParse(text)).filter(rows -> rows > 0));
  }

  public Optional<Compression> compression() {
    return get("compression", "gzip, zstd, bzip2 or xz", Compression::named);
  }

  /**
   * When the options were read: the one time that {@code DEFAULT now()} has in all that is read
   * with them.
   */
  public long now() {
    return now;
  }
}
