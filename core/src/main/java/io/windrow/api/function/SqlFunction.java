package io.windrow.api.function;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a function. It has to be pure: the same arguments give the same result, on any thread.
 *
 * <p>On a public static method it declares a scalar function. The other public static methods of
 * the class with the same Java name are its overloads. A leading {@code ZoneId} parameter gets the
 * query's time zone. A NULL argument gives NULL without a call, unless the parameter is
 * {@code @Nullable}.
 *
 * <p>On a public class it declares an aggregate. The class has a public constructor without
 * parameters, {@code add} with one to three parameters, and {@code result()}. Rows come from the
 * oldest to the newest, without those that have a NULL argument. With {@code merge}, which takes
 * the state of later rows, long windows get buckets. With {@code remove}, which undoes an {@code
 * add}, frames slide. However a state came to hold its rows, its result must have the same bits.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface SqlFunction {
  /** The main name, then aliases, in lower case. */
  String[] names();

  String description();

  /** An expression that shows the function. For a built-in function it runs as a test. */
  String example() default "";

  /** The example's value in UTC. */
  String result() default "";
}
