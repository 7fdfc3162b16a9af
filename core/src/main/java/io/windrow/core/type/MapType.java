package io.windrow.core.type;

import java.util.Map;

/** A map, carried as a {@code Map} of boxed values that iterates in the order of insertion. */
public record MapType(Type key, Type value) implements Type {
  @Override
  public Class<?> carrier() {
    return Map.class;
  }

  @Override
  public String toString() {
    return "map<" + key + ", " + value + ">";
  }
}
