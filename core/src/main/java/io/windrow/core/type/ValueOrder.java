package io.windrow.core.type;

/** Order and equality of boxed values of one type. */
public final class ValueOrder {
  private ValueOrder() {}

  /** A total order: strings by code point, -0.0 before 0.0, and NaN last. */
  @SuppressWarnings("unchecked") // both are boxes of one scalar type
  public static int compare(Object a, Object b) {
    return a instanceof String text
        ? ValueText.compare(text, (String) b)
        : ((Comparable<Object>) a).compareTo(b);
  }

  /** Equality as {@code =} has it. */
  public static boolean same(Object a, Object b) {
    return (a instanceof Double || a instanceof Float)
        ? ((Number) a).doubleValue() == ((Number) b).doubleValue()
        : a.equals(b);
  }
}
