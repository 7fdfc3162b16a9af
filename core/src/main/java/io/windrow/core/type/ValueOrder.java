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

  /** The value as a category: the two zeros are one, as they are in a key. */
  public static Object category(Object value) {
    if (value instanceof Double wide && wide == 0) {
      return 0.0;
    }
    return value instanceof Float narrow && narrow == 0 ? (Object) 0f : value;
  }

  /** Equality as {@code =} has it. */
  public static boolean same(Object a, Object b) {
    return (a instanceof Double || a instanceof Float)
        ? ((Number) a).doubleValue() == ((Number) b).doubleValue()
        : a.equals(b);
  }
}
