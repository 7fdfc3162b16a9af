package io.windrow.core.error;

/** Why a call failed. The numbers are part of the HTTP API and never change. */
public enum ErrorCode {
  /** The SQL text or the JSON body cannot be parsed. */
  SYNTAX(1001, 400),
  /** The statement parses but has no meaning: an unknown column, a wrong type, a bad option. */
  INVALID_STATEMENT(1002, 400),
  /** A value or a row does not fit its column or its table. */
  INVALID_DATA(1003, 400),
  /** The statement has a meaning, but not in this mode. */
  UNSUPPORTED(1004, 400),
  /** A database, table, index, deployment, file or route does not exist. */
  NOT_FOUND(1005, 404),
  ALREADY_EXISTS(1006, 409),
  /** Another object depends on the one to drop or change. */
  IN_USE(1007, 409),
  /** One of {@link Limits} was passed. */
  LIMIT_EXCEEDED(1008, 413),
  FORBIDDEN(1009, 403),
  CANCELLED(1010, 409),
  /** Too many calls are in flight. The call may succeed when it is made again. */
  OVERLOADED(1011, 429),
  /** The call has no token, or one that is not known. */
  UNAUTHENTICATED(1012, 401),
  /** An idempotency key was used for another call. */
  KEY_REUSED(1013, 409),
  INTERNAL(2001, 500),
  /** The call may succeed when it is made again. */
  UNAVAILABLE(2002, 503),
  /** Stored data cannot be read or written. */
  STORAGE(2003, 500);

  private final int number;
  private final int httpStatus;

  ErrorCode(int number, int httpStatus) {
    this.number = number;
    this.httpStatus = httpStatus;
  }

  public int number() {
    return number;
  }

  public int httpStatus() {
    return httpStatus;
  }
}
