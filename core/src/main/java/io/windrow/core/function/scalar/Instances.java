package io.windrow.core.function.scalar;

import static java.util.stream.Collectors.joining;

import com.google.common.hash.Hashing;
import io.windrow.core.type.CNumbers;
import io.windrow.core.type.Signature;
import io.windrow.core.type.ValueText;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes numbers with their signatures as one training instance. Of several labels, the last
 * counts.
 */
public final class Instances {
  private Instances() {}

  /** With OpenMLDB's six decimals. */
  static String libsvm(List<Signature> signatures, @Nullable Object[] values) {
    return libsvm(signatures, values, Instances::text);
  }

  /** With digits that read back as the same bits. */
  public static String exactLibsvm(List<Signature> signatures, @Nullable Object[] values) {
    return libsvm(
        signatures,
        values,
        value ->
            value instanceof Double wide
                ? ValueText.ofDouble(wide)
                : value instanceof Float narrow ? ValueText.ofFloat(narrow) : text(value));
  }

  private static String libsvm(
      List<Signature> signatures,
      @Nullable Object[] values,
      Function<@Nullable Object, String> text) {
    StringBuilder line = new StringBuilder(label(signatures, values, text));
    long index = 1;
    for (int i = 0; i < values.length; i++) {
      Signature signature = signatures.get(i);
      Object value = values[i];
      if (signature.kind() == Signature.Kind.LABEL) {
        continue;
      }
      boolean discrete = signature.kind() == Signature.Kind.DISCRETE;
      if (value != null) {
        line.append(line.isEmpty() ? "" : " ");
        line.append(
            discrete
                ? ((Long) value + (signature.buckets() > 0 ? index : 0)) + ":1"
                : index + ":" + text.apply(value));
      }
      index += discrete ? signature.buckets() : 1;
    }
    return line.toString();
  }

  static String csv(List<Signature> signatures, @Nullable Object[] values) {
    return IntStream.range(0, signatures.size())
        .mapToObj(i -> text(values[i]))
        .collect(joining(","));
  }

  static String gcformat(List<Signature> signatures, @Nullable Object[] values) {
    StringJoiner line =
        new StringJoiner(" ", label(signatures, values, Instances::text) + " | ", "");
    int slot = 0;
    for (int i = 0; i < values.length; i++) {
      Signature.Kind kind = signatures.get(i).kind();
      slot += kind == Signature.Kind.LABEL ? 0 : 1;
      if (kind != Signature.Kind.LABEL && values[i] != null) {
        String hash =
            kind == Signature.Kind.DISCRETE
                ? ""
                : Hashing.farmHashFingerprint64().hashLong(slot).asLong() + ":";
        line.add(slot + ":" + hash + text(values[i]));
      }
    }
    return line.toString();
  }

  private static String label(
      List<Signature> signatures,
      @Nullable Object[] values,
      Function<@Nullable Object, String> text) {
    String label = "";
    for (int i = 0; i < values.length; i++) {
      label = signatures.get(i).kind() == Signature.Kind.LABEL ? text.apply(values[i]) : label;
    }
    return label;
  }

  private static String text(@Nullable Object value) {
    if (value instanceof Boolean flag) {
      return flag ? "1" : "0";
    }
    return value instanceof Float || value instanceof Double
        ? CNumbers.fixed(((Number) value).doubleValue())
        : Objects.toString(value, "");
  }
}
