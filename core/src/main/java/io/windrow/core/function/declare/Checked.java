package io.windrow.core.function.declare;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.jspecify.annotations.Nullable;

/**
 * The argument is looked at when the query is compiled, so that a bad constant is refused before
 * any row is read.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.PARAMETER)
public @interface Checked {
  /** A public class with a constructor without parameters. */
  Class<? extends Check> value();

  /** What a parameter asks of a text. */
  interface Check {
    /**
     * Whether this overload takes the text, which is null if it is NULL or no constant. It throws
     * if no overload could.
     */
    boolean accepts(@Nullable String constant);
  }
}
