package io.windrow.compiler.bind;

import com.google.common.base.Ascii;
import io.windrow.compiler.parse.SqlText;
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

  /** A user's text as a literal, cut to a length that suits a message. */
  static String shown(String text) {
    return SqlText.string(Ascii.truncate(text, 60, "..."));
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
