package io.windrow.core.plugin;

import com.google.common.base.Throwables;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;

/** A function from a plugin. */
public sealed interface UserFunction permits UserScalar, UserAggregate {
  /** What a caller is told when the user's code throws. */
  static WindrowException failure(String name, Throwable thrown) {
    return new WindrowException(
        ErrorCode.INVALID_DATA,
        "function \"" + name + "\" failed: " + Throwables.getRootCause(thrown),
        thrown);
  }
}
