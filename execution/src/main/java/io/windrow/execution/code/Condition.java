package io.windrow.execution.code;

/** Whether a condition holds. NULL does not. */
public interface Condition {
  Condition ALWAYS = tuple -> true;

  boolean test(Tuple tuple);
}
