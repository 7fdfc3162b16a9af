package io.windrow.core.function.declare;

import io.windrow.core.type.ScalarType;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The SQL type of a parameter or a result whose carrier has more than one: DATE or TIMESTAMP. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.PARAMETER})
public @interface As {
  ScalarType value();
}
