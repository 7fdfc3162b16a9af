package io.windrow.compiler.bind;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import java.util.function.Supplier;

/** The errors of statements that parse but have no meaning. */
final class Errors {
  private Errors() {}

  static WindrowException invalid(Position position, String message) {
    return new WindrowException(ErrorCode.INVALID_STATEMENT, position, message);
  }

  /** Runs a look-up that knows no positions, and places its error. */
  static <T> T at(Position position, Supplier<T> lookUp) {
    try {
      return lookUp.get();
    } catch (WindrowException e) {
      throw e.at(position);
    }
  }
}
