package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;

/** Makes the symbols of one query. */
final class Symbols {
  private int count;

  Symbol create(String name, Type type) {
    return new Symbol(count++, name, type, Signature.NONE);
  }

  /** A symbol for the value of an expression. */
  Symbol create(String name, Expr value) {
    return new Symbol(count++, name, value.type(), value.signature());
  }
}
