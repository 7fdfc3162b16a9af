package io.windrow.compiler.hazard;

/** Between which distances from the request's event time a time lies. Earlier is negative. */
record Span(long oldest, long newest) {
  static final long DAY = 86_400_000;

  /** Far enough from the ends of the range that two of them can be added. */
  static final long FAR = Long.MAX_VALUE / 4;

  static final Span NOW = new Span(0, 0);
  static final Span UNKNOWN = new Span(-FAR, FAR);

  /** Moves each end. One that is unknown stays so. */
  Span shifted(long oldestBy, long newestBy) {
    return new Span(
        oldest == -FAR ? -FAR : clamp(oldest + clamp(oldestBy)),
        newest == FAR ? FAR : clamp(newest + clamp(newestBy)));
  }

  Span shifted(long by) {
    return shifted(by, by);
  }

  Span within(Span other) {
    return new Span(Math.max(oldest, other.oldest), Math.min(newest, other.newest));
  }

  Span orElsewhere(Span other) {
    return new Span(Math.min(oldest, other.oldest), Math.max(newest, other.newest));
  }

  static long clamp(long distance) {
    return Math.max(-FAR, Math.min(FAR, distance));
  }
}
