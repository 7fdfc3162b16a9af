package io.windrow.core.catalog;

/** A namespace of tables and deployments. */
public record Database(long id, String name) {
  /** Starts the name of a database that a restore is still filling, and of no other. */
  public static final String STAGED = "\0restoring\0";

  public boolean isStaged() {
    return name.startsWith(STAGED);
  }
}
