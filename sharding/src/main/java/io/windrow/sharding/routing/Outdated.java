package io.windrow.sharding.routing;

import com.google.common.base.Throwables;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.protocol.Reply;
import java.util.List;

/** The cause of a read's failure when a load came in between, so that reading again will do. */
public final class Outdated extends Exception {
  private static final long serialVersionUID = 1;

  private Outdated() {
    super(null, null, false, false);
  }

  static WindrowException error(String message) {
    return new WindrowException(ErrorCode.UNAVAILABLE, message + "; try again", new Outdated());
  }

  static List<byte[]> valuesOf(Reply reply) {
    if (reply.equals(Reply.OUTDATED)) {
      throw error(reply.message());
    }
    return reply.orThrow();
  }

  public static boolean caused(Throwable failure) {
    return Throwables.getRootCause(failure) instanceof Outdated;
  }
}
