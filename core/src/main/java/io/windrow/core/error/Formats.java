package io.windrow.core.error;

/** The check that every reader of stored data makes first. */
public final class Formats {
  private Formats() {}

  /**
   * Refuses data that a newer release wrote. {@code what} names it, as in "the journal in /data".
   */
  public static void check(String what, int found, int newestKnown) {
    if (found < 1 || found > newestKnown) {
      throw new WindrowException(
          ErrorCode.STORAGE,
          what
              + " has format version "
              + found
              + ", and this release reads up to "
              + newestKnown
              + "; run the release that wrote it, or a newer one");
    }
  }
}
