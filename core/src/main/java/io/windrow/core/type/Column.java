package io.windrow.core.type;

/** A named column of a table or a result. */
public record Column(String name, Type type, Signature signature) {
  public Column(String name, Type type) {
    this(name, type, Signature.NONE);
  }

  @Override
  public String toString() {
    return name + " " + type;
  }
}
