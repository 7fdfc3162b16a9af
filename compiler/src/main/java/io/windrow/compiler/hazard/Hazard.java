package io.windrow.compiler.hazard;

import io.windrow.core.error.Position;

/** A reason why serving could differ from a backfill. The text names the cause and the fix. */
public record Hazard(Kind kind, Position position, String text) {
  public enum Kind {
    /** A backfill reads rows that came after the request. */
    FUTURE,
    /** It may, and the tables do not say which of their rows came first, so no replay can tell. */
    UNORDERED,
    /** It reads rows of the request's own table and time that came after it. */
    TIES,
    /** Its result depends on the order of the files. */
    FILE_ORDER,
    /** A value of a stored row depends on when it is computed. */
    AS_OF,
    /** Serving takes an id to be unique. */
    UNIQUE_ID,
    /** Serving has lost rows that a backfill reads. */
    TTL,
    /** An index lacks the rows that had expired before it was built, and outlives the others. */
    INDEX_WITHOUT_TTL,
    /** It reads the time at which it runs. */
    NOW,
    /** A backfill stops after some rows, and serving does not. */
    LIMIT;

    /** Whether it is worth saying to someone who only runs the query over history. */
    public boolean concernsTraining() {
      return this != INDEX_WITHOUT_TTL && this != AS_OF && this != LIMIT;
    }
  }

  @Override
  public String toString() {
    return position + ": " + text;
  }
}
