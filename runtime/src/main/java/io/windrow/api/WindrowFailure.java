package io.windrow.api;

/** A call has failed. The message names the cause. */
public final class WindrowFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int code;

  WindrowFailure(int code, String message, Throwable cause) {
    super(message, cause);
    this.code = code;
  }

  /** The code that the HTTP API would give. Those from 1000 to 1999 are the caller's mistakes. */
  public int code() {
    return code;
  }
}
