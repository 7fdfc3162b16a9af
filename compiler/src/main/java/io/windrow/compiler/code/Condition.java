package io.windrow.compiler.code;

/** Whether a condition holds. NULL does not. */
public interface Condition {
  Condition ALWAYS = tuple -> true;

  boolean test(Tuple tuple);
}
