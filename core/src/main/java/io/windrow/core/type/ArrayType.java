package io.windrow.core.type;

import java.util.List;

/** An array, also called a list. It is carried as a {@code List} of boxed values or nulls. */
public record ArrayType(Type element) implements Type {
  @Override
  public Class<?> carrier() {
    return List.class;
  }

  @Override
  public String toString() {
    return "array<" + element + ">";
  }
}
