package io.windrow.offline.file.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.scalar.Instances;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Writes one instance per line. The columns' signatures say which is the label; without one, the
 * first is. A single string column, as {@code libsvm(...)} makes it, is written as it is.
 */
public final class LibsvmOutput {
  private final RowLayout layout;
  private final List<Signature> signatures;
  private final boolean preformatted;

  public LibsvmOutput(List<Column> columns) {
    layout = RowLayout.of(columns);
    preformatted = layout.types().equals(List.of(ScalarType.STRING));
    signatures = new ArrayList<>(columns.stream().map(Column::signature).toList());
    if (signatures.stream().noneMatch(signature -> signature.kind() == Signature.Kind.LABEL)
        && signatures.get(0).equals(Signature.NONE)) {
      signatures.set(0, new Signature(Signature.Kind.LABEL, 0));
    }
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
                  : Instances.libsvm(signatures, layout.decode(data, at).toArray());
          if (line.contains("\n")) {
            throw new WindrowException(
                ErrorCode.INVALID_DATA, "a LIBSVM instance cannot hold a line break");
          }
          text.append(line).append('\n');
        });
    return text.toString().getBytes(UTF_8);
  }
}
