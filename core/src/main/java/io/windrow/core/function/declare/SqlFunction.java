package io.windrow.core.function.declare;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a function. The other public static methods of the class with the same Java name are its
 * overloads. A leading {@code ZoneId} or {@link CallSite} parameter is supplied by the compiler.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface SqlFunction {
  /** The main name, then aliases. */
  String[] names();

  String description();

  /** An expression that shows the function. It runs as a test. */
  String example();

  /** The example's value in UTC. */
  String result();
}
