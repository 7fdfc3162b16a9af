package io.windrow.core.function.declare;

import io.windrow.core.type.Signature;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The result has a signature. A second argument is its number of buckets, and must be constant. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Marks {
  Signature.Kind value();
}
