package io.windrow.core.function.scalar;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.Category;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** LIKE, ILIKE and RLIKE. */
@Category("Strings")
public final class Patterns {
  private static final LoadingCache<Regex, Optional<Pattern>> COMPILED =
      CacheBuilder.newBuilder().maximumSize(1_000).build(CacheLoader.from(Regex::compile));

  private Patterns() {}

  @SqlFunction(
      names = "like_match",
      description =
          "`text LIKE pattern [ESCAPE e]`. `_` is any character and `%` any run of them. The escape is a backslash by default, and none when empty.",
      example = "like_match('Mike', 'M_k%')",
      result = "true")
  public static boolean like(String text, String pattern, String escape) {
    return Strings.charLength(escape) <= 1
        && matches(text, pattern, escape.isEmpty() ? -1 : escape.codePointAt(0), false);
  }

  public static boolean like(String text, String pattern) {
    return matches(text, pattern, '\\', false);
  }

  @SqlFunction(
      names = "ilike_match",
      description = "`text ILIKE pattern [ESCAPE e]`: LIKE without regard to case.",
      example = "ilike_match('Mike', 'mi%')",
      result = "true")
  public static boolean ilike(String text, String pattern, String escape) {
    return Strings.charLength(escape) <= 1
        && matches(text, pattern, escape.isEmpty() ? -1 : escape.codePointAt(0), true);
  }

  public static boolean ilike(String text, String pattern) {
    return matches(text, pattern, '\\', true);
  }

  /** On a mismatch it returns to the last {@code %} only, so it never backtracks exponentially. */
  private static boolean matches(String text, String pattern, int escape, boolean anyCase) {
    int at = 0;
    int next = 0;
    int retryAt = -1;
    int retryNext = -1;
    while (true) {
      boolean fits = false;
      if (next < pattern.length()) {
        int wanted = pattern.codePointAt(next);
        next += Character.charCount(wanted);
        boolean literal = wanted == escape;
        if (literal) {
          if (next == pattern.length()) {
            return false;
          }
          wanted = pattern.codePointAt(next);
          next += Character.charCount(wanted);
        } else if (wanted == '%') {
          retryAt = at;
          retryNext = next;
          continue;
        }
        if (at < text.length()) {
          int found = text.codePointAt(at);
          at += Character.charCount(found);
          fits =
              found == wanted
                  || (wanted == '_' && !literal)
                  || (anyCase && Character.toLowerCase(found) == Character.toLowerCase(wanted));
        }
      } else if (at == text.length()) {
        return true;
      }
      if (!fits) {
        if (retryAt < 0 || retryAt == text.length()) {
          return false;
        }
        retryAt = text.offsetByCodePoints(retryAt, 1);
        at = retryAt;
        next = retryNext;
      }
    }
  }

  @SqlFunction(
      names = "regexp_like",
      description =
          "`text RLIKE pattern`: whether the whole text matches an RE2 expression, in linear time. The flags are `i` (any case), `c` (exact case), `m` (multi-line), `s` (a dot matches a line break) and `e` (no effect). A pattern that is not valid gives NULL.",
      example = "regexp_like('append', 'ap*end')",
      result = "true")
  public static @Nullable Boolean regexpLike(String text, String pattern, String flags) {
    boolean anyCase = flags.lastIndexOf('i') > flags.lastIndexOf('c');
    int options =
        (anyCase ? Pattern.CASE_INSENSITIVE : 0)
            | (flags.contains("m") ? Pattern.MULTILINE : 0)
            | (flags.contains("s") ? Pattern.DOTALL : 0);
    return compiled(pattern, options).map(compiled -> compiled.matches(text)).orElse(null);
  }

  public static @Nullable Boolean regexpLike(String text, String pattern) {
    return regexpLike(text, pattern, "");
  }

  /** Empty if the pattern is not valid. */
  static Optional<Pattern> compiled(String pattern, int options) {
    return COMPILED.getUnchecked(new Regex(pattern, options));
  }

  private record Regex(String pattern, int options) {
    Optional<Pattern> compile() {
      try {
        return Optional.of(Pattern.compile(pattern, options));
      } catch (PatternSyntaxException e) {
        return Optional.empty();
      }
    }
  }
}
