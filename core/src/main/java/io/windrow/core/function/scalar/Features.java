package io.windrow.core.function.scalar;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.CallSite;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.function.declare.Marks;
import io.windrow.core.function.declare.NumbersOnly;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** Hashing, and the marks that say which part a value plays in a training instance. */
@Category("Feature signatures")
public final class Features {
  private Features() {}

  @SqlFunction(
      names = {"hash64", "farm_fingerprint"},
      description =
          "FarmHash's 64-bit fingerprint of the value's bytes, so it depends on the value's type. It equals OpenMLDB's, and is not cryptographic.",
      example = "hash64(90)",
      result = "-3754664774081171349")
  public static <T extends Comparable<T>> long hash64(CallSite site, T value) {
    Hasher hasher = Hashing.farmHashFingerprint64().newHasher();
    switch ((ScalarType) site.types().get(0)) {
      case BOOL, NULL -> hasher.putBoolean((Boolean) value);
      case SMALLINT -> hasher.putShort((Short) value);
      case INT -> hasher.putInt((Integer) value);
      case BIGINT, TIMESTAMP -> hasher.putLong((Long) value);
      case FLOAT -> hasher.putInt(Float.floatToIntBits((Float) value));
      case DOUBLE -> hasher.putLong(Double.doubleToLongBits((Double) value));
      case STRING -> hasher.putString((String) value, UTF_8);
      case DATE -> {
        LocalDate date = LocalDate.ofEpochDay((Integer) value);
        hasher.putInt(
            (date.getYear() - 1900) << 16 | (date.getMonthValue() - 1) << 8 | date.getDayOfMonth());
      }
    }
    return hasher.hash().asLong();
  }

  @SqlFunction(
      names = "continuous",
      description = "Marks a number as a continuous feature.",
      example = "libsvm(continuous(1.5))",
      result = "1:1.500000")
  @Marks(Signature.Kind.CONTINUOUS)
  public static boolean continuous(boolean value) {
    return value;
  }

  @Marks(Signature.Kind.CONTINUOUS)
  public static int continuous(int value) {
    return value;
  }

  @Marks(Signature.Kind.CONTINUOUS)
  public static long continuous(long value) {
    return value;
  }

  @Marks(Signature.Kind.CONTINUOUS)
  public static float continuous(float value) {
    return value;
  }

  @Marks(Signature.Kind.CONTINUOUS)
  public static double continuous(double value) {
    return value;
  }

  @SqlFunction(
      names = "discrete",
      description =
          "Marks a category as a discrete feature. Its value is `hash64(value)`, modulo the number of buckets if that constant is given. NULL unless the buckets are positive.",
      example = "discrete(3, 1000)",
      result = "628")
  @Marks(Signature.Kind.DISCRETE)
  public static <T extends Comparable<T>> long discrete(CallSite site, T value) {
    return hash64(site, value);
  }

  @Marks(Signature.Kind.DISCRETE)
  public static <T extends Comparable<T>> @Nullable Long discrete(
      CallSite site, T value, long buckets) {
    return buckets <= 0 ? null : Long.remainderUnsigned(hash64(site, value), buckets);
  }

  @SqlFunction(
      names = "binary_label",
      description = "Marks the label of a binary classification.",
      example = "csv(binary_label(true))",
      result = "1")
  @Marks(Signature.Kind.LABEL)
  public static boolean binaryLabel(@Converted boolean value) {
    return value;
  }

  @SqlFunction(
      names = "multiclass_label",
      description = "Marks the label of a classification into numbered classes.",
      example = "csv(multiclass_label(6))",
      result = "6")
  @Marks(Signature.Kind.LABEL)
  public static int multiclassLabel(int value) {
    return value;
  }

  @Marks(Signature.Kind.LABEL)
  public static long multiclassLabel(long value) {
    return value;
  }

  @SqlFunction(
      names = "regression_label",
      description = "Marks the label of a regression.",
      example = "csv(regression_label(0.5))",
      result = "0.500000")
  @Marks(Signature.Kind.LABEL)
  public static int regressionLabel(int value) {
    return value;
  }

  @Marks(Signature.Kind.LABEL)
  public static long regressionLabel(long value) {
    return value;
  }

  @Marks(Signature.Kind.LABEL)
  public static float regressionLabel(float value) {
    return value;
  }

  @Marks(Signature.Kind.LABEL)
  public static double regressionLabel(double value) {
    return value;
  }

  @SqlFunction(
      names = "libsvm",
      description =
          "A training instance in LIBSVM form. A continuous feature takes one index, a discrete one as many as it has buckets, and one without buckets has its hash as its index. A number without a mark is continuous.",
      example = "libsvm(multiclass_label(6), continuous(1.5), discrete(3, 1000))",
      result = "6 1:1.500000 630:1")
  @NumbersOnly
  public static String libsvm(CallSite site, @Nullable Object... values) {
    return Instances.libsvm(site.signatures(), values);
  }

  @SqlFunction(
      names = "csv",
      description =
          "A training instance as comma-separated values. NULL is empty. A number without a mark is continuous.",
      example = "csv(multiclass_label(6), continuous(1.5), discrete(3, 1000))",
      result = "6,1.500000,628")
  @NumbersOnly
  public static String csv(CallSite site, @Nullable Object... values) {
    return Instances.csv(site.signatures(), values);
  }

  @SqlFunction(
      names = "gcformat",
      description =
          "A training instance in GC form: `label | slot:hash[:value] ...`. A number without a mark is continuous.",
      example = "gcformat(multiclass_label(6), continuous(1.5), discrete(3, 1000))",
      result = "6 | 1:5925585971146611297:1.500000 2:628")
  @NumbersOnly
  public static String gcformat(CallSite site, @Nullable Object... values) {
    return Instances.gcformat(site.signatures(), values);
  }
}
