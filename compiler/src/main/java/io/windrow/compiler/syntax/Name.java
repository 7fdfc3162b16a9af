package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;

/** An identifier, without its quotes. */
public record Name(String text, Position position) {
  @Override
  public String toString() {
    return text;
  }
}
