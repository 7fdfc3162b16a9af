package io.windrow.core.timeline;

/**
 * What a read may do on the thread that it runs on. A read on a request's thread that turns out to
 * be long, or to need a disk, is broken off and starts over on a thread that is meant for it.
 */
public final class Effort {
  public static final Effort UNBOUNDED = new Effort(-1);

  /** Breaks off a read. It has no stack trace, since it is no failure. */
  public static final class Exceeded extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final boolean needsDisk;

    private Exceeded(boolean needsDisk) {
      super(null, null, false, false);
      this.needsDisk = needsDisk;
    }

    public boolean needsDisk() {
      return needsDisk;
    }
  }

  private final boolean bounded;
  private long left;

  private Effort(long rows) {
    bounded = rows >= 0;
    left = rows;
  }

  /** For one thread. */
  public static Effort ofRows(long rows) {
    return new Effort(rows);
  }

  public void pass(int rows) {
    if (bounded) {
      left -= rows;
      if (left < 0) {
        throw new Exceeded(false);
      }
    }
  }

  public void useDisk() {
    if (bounded) {
      throw new Exceeded(true);
    }
  }
}
