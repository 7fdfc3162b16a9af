package io.windrow.api.function;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Names the SQL type of a parameter or a result whose Java type stands for several: {@code date}
 * for an int of days, {@code timestamp} for a long of milliseconds.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.PARAMETER})
public @interface SqlType {
  String value();
}
