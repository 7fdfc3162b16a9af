package io.windrow.formats.training;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.scalar.Instances;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * Writes one instance per line. The columns' signatures say which is the label; without one, the
 * first is. A single string column, as {@code libsvm(...)} makes it, is written as it is.
 */
public final class LibsvmOutput {
  private static final Pattern NEGATIVE_INDEX = Pattern.compile("(^| )-[0-9]+:");

  private final RowLayout layout;
  private final List<Signature> signatures;
  private final boolean preformatted;
  private final boolean labelled;
  private final boolean hashed;

  public LibsvmOutput(List<Column> columns) {
    layout = RowLayout.of(columns);
    preformatted = layout.types().equals(List.of(ScalarType.STRING));
    signatures = new ArrayList<>(columns.stream().map(Column::signature).toList());
    if (signatures.stream().noneMatch(signature -> signature.kind() == Signature.Kind.LABEL)
        && signatures.get(0).equals(Signature.NONE)) {
      signatures.set(0, new Signature(Signature.Kind.LABEL, 0));
    }
    long labels =
        signatures.stream().filter(signature -> signature.kind() == Signature.Kind.LABEL).count();
    if (labels > 1) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a LIBSVM instance has one label, and the query has " + labels);
    }
    labelled = labels == 1;
    hashed =
        signatures.stream()
            .anyMatch(
                signature ->
                    signature.kind() == Signature.Kind.DISCRETE && signature.buckets() == 0);
    for (Column column : preformatted ? List.<Column>of() : columns) {
      if (column.type().width() == 0) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "LIBSVM holds numbers only, and column \""
                + column.name()
                + "\" is "
                + column.type()
                + "; use discrete("
                + column.name()
                + ", buckets)");
      }
    }
  }

  public byte[] encode(Page rows) {
    StringBuilder text = new StringBuilder();
    rows.forEach(
        (data, at) -> {
          String line =
              preformatted
                  ? Objects.toString(layout.get(data, at, 0), "")
                  : inOrder(Instances.exactLibsvm(signatures, layout.decode(data, at).toArray()));
          check(line);
          text.append(line).append('\n');
        });
    return text.toString().getBytes(UTF_8);
  }

  /**
   * Readers need rising indexes, and a discrete feature without buckets has its hash as its own.
   */
  private String inOrder(String line) {
    return !hashed
        ? line
        : Splitter.on(' ')
            .splitToStream(line)
            .sorted(
                Comparator.comparingLong(
                    part ->
                        part.contains(":")
                            ? Long.parseLong(part, 0, part.indexOf(':'), 10)
                            : Long.MIN_VALUE))
            .collect(joining(" "));
  }

  /**
   * A reader would take the first feature of a line without a label for one, or give up on the
   * file.
   */
  private void check(String line) {
    int firstSpace = (line + " ").indexOf(' ');
    String cause = null;
    if (line.contains("\n")) {
      cause = "cannot hold a line break";
    } else if (labelled && (firstSpace == 0 || line.lastIndexOf(':', firstSpace) >= 0)) {
      cause =
          "needs a label, and this one's is NULL; leave such rows out with WHERE, or use coalesce";
    } else if (NEGATIVE_INDEX.matcher(line).find()) {
      cause = "cannot have a negative index; give discrete a number of buckets";
    }
    if (cause != null) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "a LIBSVM instance "
              + cause
              + ": '"
              + Ascii.truncate(line, 60, "...").replace("\n", "\\n")
              + "'");
    }
  }
}
