package io.windrow.http;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.access.Grants;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The statements that their callers have given an id, so that they can cancel them. */
final class Running {
  /** One caller cannot cancel for another with other rights, even by guessing. */
  private record Id(Grants caller, String id) {}

  private final Map<Id, Thread> threads = new HashMap<>();

  <T> T run(Grants caller, @Nullable String id, Supplier<T> statement) {
    if (id == null) {
      return statement.get();
    }
    synchronized (this) {
      if (threads.putIfAbsent(new Id(caller, id), Thread.currentThread()) != null) {
        throw new WindrowException(ErrorCode.ALREADY_EXISTS, "a statement with this id is running");
      }
    }
    try {
      return statement.get();
    } finally {
      synchronized (this) {
        threads.remove(new Id(caller, id));
        Thread.interrupted();
      }
    }
  }

  synchronized void cancel(Grants caller, String id) {
    Optional.ofNullable(threads.get(new Id(caller, id)))
        .orElseThrow(
            () -> new WindrowException(ErrorCode.NOT_FOUND, "no statement with this id is running"))
        .interrupt();
  }
}
