package io.windrow.core.aggregate;

import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;

/** The Java type in which an accumulator takes an input. */
public enum Lane {
  /** Integers, dates, timestamps, and booleans as 0 or 1. */
  LONG(long.class),
  /** FLOAT widened, and DOUBLE. */
  DOUBLE(double.class),
  STRING(String.class),
  /** Arrays and maps. */
  OBJECT(Object.class);

  private final Class<?> carrier;

  Lane(Class<?> carrier) {
    this.carrier = carrier;
  }

  public static Lane of(Type type) {
    if (!(type instanceof ScalarType)) {
      return OBJECT;
    }
    return type == ScalarType.STRING ? STRING : ScalarType.isFloating(type) ? DOUBLE : LONG;
  }

  public Class<?> carrier() {
    return carrier;
  }
}
