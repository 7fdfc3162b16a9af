package io.windrow.core.catalog;

/**
 * How long an index keeps a key's rows.
 *
 * @param millis the greatest age by the index's time, or 0 for no bound
 * @param rows the most rows per key, or 0 for no bound
 */
public record Ttl(Kind kind, long millis, long rows) {
  public static final Ttl NONE = new Ttl(Kind.ABSOLUTE, 0, 0);

  public boolean keepsAll() {
    return kind == Kind.ABSANDLAT ? millis == 0 || rows == 0 : millis == 0 && rows == 0;
  }

  /** Which bounds a row has to pass to expire. */
  public enum Kind {
    ABSOLUTE,
    LATEST,
    /** Either. */
    ABSORLAT,
    /** Both. */
    ABSANDLAT
  }
}
