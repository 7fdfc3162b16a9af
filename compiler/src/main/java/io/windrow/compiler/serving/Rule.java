package io.windrow.compiler.serving;

import java.util.Locale;

/**
 * The rewrites by which serving is derived. Each has a class of its name, which says when it holds.
 */
public enum Rule {
  ONE_ROW_HAS_NO_ORDER,
  JOIN_BACK_ON_ID,
  NEWEST_ROW_IS_THE_REQUEST,
  REQUEST_ROW_IS_TOO_NEW,
  SPLIT_UNION_ALL,
  RUN_AT_KEY,
  NEWEST_FIRST,
  SHARE_WINDOWS,
  REQUEST_ROW_ENDS_THE_FRAME;

  /** As EXPLAIN shows it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
