package io.windrow.core.function;

import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * What is known of an argument when a query is compiled.
 *
 * @param isConstant whether {@code value}, which may be null, is its value in every row
 */
public record Argument(Type type, boolean isConstant, @Nullable Object value, Signature signature) {
  public static Argument of(Type type) {
    return new Argument(type, false, null, Signature.NONE);
  }

  public static Argument constant(Type type, @Nullable Object value) {
    return new Argument(type, true, value, Signature.NONE);
  }
}
