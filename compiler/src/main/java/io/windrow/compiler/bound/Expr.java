package io.windrow.compiler.bound;

import io.windrow.core.function.Invocation;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A typed expression. Equal expressions have equal values, so they can be computed once. */
public sealed interface Expr {

  Type type();

  default Signature signature() {
    return Signature.NONE;
  }

  default List<Expr> children() {
    return List.of();
  }

  /** This expression over other children. */
  default Expr with(List<Expr> children) {
    return this;
  }

  /** A column of a relation. The name serves messages only. */
  record Symbol(int id, String name, Type type, Signature signature) implements Expr {}

  record Constant(@Nullable Object value, Type type, Signature signature) implements Expr {
    public static final Constant TRUE = new Constant(true, ScalarType.BOOL);

    public Constant(@Nullable Object value, Type type) {
      this(value, type, Signature.NONE);
    }
  }

  /** A symbol after planning: a column of the encoded row in one slot of a tuple. */
  record Field(int slot, int column, Type type, int place, int fixedEnd, int variableCount)
      implements Expr {
    public static Field of(int slot, RowLayout layout, int column) {
      return new Field(
          slot,
          column,
          layout.types().get(column),
          layout.place(column),
          layout.fixedEnd(),
          layout.variableCount());
    }
  }

  record Call(Invocation function, List<Expr> children) implements Expr {
    @Override
    public Type type() {
      return function.resultType();
    }

    @Override
    public Signature signature() {
      return function.signature();
    }

    @Override
    public Expr with(List<Expr> changed) {
      return new Call(function, changed);
    }
  }

  /** AND or OR of conditions, in three-valued logic. */
  record Logical(boolean isAnd, List<Expr> children) implements Expr {
    @Override
    public Type type() {
      return ScalarType.BOOL;
    }

    @Override
    public Expr with(List<Expr> changed) {
      return new Logical(isAnd, changed);
    }
  }

  /** The children are pairs of a condition and a result, then the result for no match. */
  record Case(List<Expr> children, Type type) implements Expr {
    @Override
    public Expr with(List<Expr> changed) {
      return new Case(changed, type);
    }
  }

  /** An expression over one value. */
  sealed interface Unary extends Expr {
    Expr value();

    @Override
    default List<Expr> children() {
      return List.of(value());
    }
  }

  record IsNull(Expr value) implements Unary {
    @Override
    public Type type() {
      return ScalarType.BOOL;
    }

    @Override
    public Expr with(List<Expr> changed) {
      return new IsNull(changed.get(0));
    }
  }

  /** IN over constants of the value's type, none of them NULL. */
  record InSet(Expr value, Set<Object> members) implements Unary {
    @Override
    public Type type() {
      return ScalarType.BOOL;
    }

    @Override
    public Expr with(List<Expr> changed) {
      return new InSet(changed.get(0), members);
    }
  }

  /**
   * In an aggregate's argument, a value of the row whose frame is read rather than of each row in
   * it.
   */
  record OfCurrentRow(Expr value) implements Unary {
    @Override
    public Type type() {
      return value.type();
    }

    @Override
    public Signature signature() {
      return value.signature();
    }

    @Override
    public Expr with(List<Expr> changed) {
      return new OfCurrentRow(changed.get(0));
    }
  }
}
