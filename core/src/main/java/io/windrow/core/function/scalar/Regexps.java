package io.windrow.core.function.scalar;

import static java.util.Objects.requireNonNullElse;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Checked;
import org.jspecify.annotations.Nullable;

/** Functions that search a text for an RE2 expression. A pattern that is not valid is an error. */
@Category("Strings")
public final class Regexps {
  private Regexps() {}

  /** Refuses a constant with an unknown option. */
  public static final class KnownOptions implements Checked.Check {
    @Override
    public boolean accepts(@Nullable String constant) {
      if (constant != null) {
        compile("", constant);
      }
      return true;
    }
  }

  /**
   * Refuses a constant that is no pattern. It is for calls without options, since `l` takes any.
   */
  public static final class ValidPattern implements Checked.Check {
    @Override
    public boolean accepts(@Nullable String constant) {
      if (constant != null) {
        compile(constant, "");
      }
      return true;
    }
  }

  @SqlFunction(
      names = "regexp_matches",
      description =
          "Whether an RE2 expression matches anywhere in the text. The options are `i` (any case), `c` (exact case), `l` (the pattern is plain text), `s` (a dot matches a line break), and `m`, `n` or `p` (it does not). A pattern that is not valid is an error.",
      example = "regexp_matches('append', 'p+e')",
      result = "true")
  public static boolean matches(
      String text, String pattern, @Checked(KnownOptions.class) String options) {
    return compile(pattern, options).matcher(text).find();
  }

  public static boolean matches(String text, @Checked(ValidPattern.class) String pattern) {
    return matches(text, pattern, "");
  }

  @SqlFunction(
      names = "regexp_extract",
      description =
          "The first match of an RE2 expression, or a group of it. The empty string if there is none. The options are those of `regexp_matches`.",
      example = "regexp_extract('order-42', '-([0-9]+)', 1)",
      result = "42")
  public static String extract(
      String text, String pattern, long group, @Checked(KnownOptions.class) String options) {
    if (group < 0) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA, "the group of regexp_extract must be 0 or more, and is " + group);
    }
    Matcher matcher = compile(pattern, options).matcher(text);
    return group <= matcher.groupCount() && matcher.find()
        ? requireNonNullElse(matcher.group((int) group), "")
        : "";
  }

  public static String extract(
      String text, @Checked(ValidPattern.class) String pattern, long group) {
    return extract(text, pattern, group, "");
  }

  public static String extract(String text, @Checked(ValidPattern.class) String pattern) {
    return extract(text, pattern, 0, "");
  }

  @SqlFunction(
      names = "regexp_replace",
      description =
          "Replaces the first match of an RE2 expression, or with the option `g` every match. In the replacement, `\\0` is the match, `\\1` to `\\9` are its groups, and `\\\\` is a backslash. The other options are those of `regexp_matches`.",
      example = "regexp_replace('a1b22', '[0-9]+', '#', 'g')",
      result = "a#b#")
  public static String replace(
      String text,
      String pattern,
      String replacement,
      @Checked(KnownOptions.class) String options) {
    Matcher matcher = compile(pattern, options).matcher(text);
    StringBuilder result = new StringBuilder();
    int copied = 0;
    int lastEnd = -1;
    for (int from = 0; matcher.find(from); ) {
      // As in RE2, an empty match does not count directly after another match.
      if (matcher.end() != lastEnd) {
        result.append(text, copied, matcher.start());
        expand(replacement, matcher, result);
        copied = matcher.end();
        lastEnd = copied;
      }
      if (options.indexOf('g') < 0 || matcher.end() == text.length()) {
        break;
      }
      from =
          matcher.end() > matcher.start()
              ? matcher.end()
              : text.offsetByCodePoints(matcher.end(), 1);
    }
    return result.append(text, copied, text.length()).toString();
  }

  public static String replace(
      String text, @Checked(ValidPattern.class) String pattern, String replacement) {
    return replace(text, pattern, replacement, "");
  }

  private static void expand(String replacement, Matcher match, StringBuilder into) {
    for (int i = 0; i < replacement.length(); i++) {
      if (replacement.charAt(i) != '\\') {
        into.append(replacement.charAt(i));
      } else if (replacement.startsWith("\\", ++i)) {
        into.append('\\');
      } else {
        int group = i < replacement.length() ? replacement.charAt(i) - '0' : -1;
        int last = Math.min(9, match.groupCount());
        if (group < 0 || group > last) {
          throw new WindrowException(
              ErrorCode.INVALID_DATA,
              "in the replacement \""
                  + replacement
                  + "\", a backslash must be followed by another, or by a group from 0 to "
                  + last);
        }
        into.append(requireNonNullElse(match.group(group), ""));
      }
      Strings.checkLength(into.length());
    }
  }

  private static Pattern compile(String pattern, String options) {
    int flags = 0;
    for (int i = 0; i < options.length(); i++) {
      flags =
          switch (options.charAt(i)) {
            case 'i' -> flags | Pattern.CASE_INSENSITIVE;
            case 'c' -> flags & ~Pattern.CASE_INSENSITIVE;
            case 's' -> flags | Pattern.DOTALL;
            case 'm', 'n', 'p' -> flags & ~Pattern.DOTALL;
            case 'l', 'g' -> flags;
            default ->
                throw new WindrowException(
                    ErrorCode.INVALID_STATEMENT,
                    "unknown option \""
                        + options.charAt(i)
                        + "\" of a regular expression; the options are c, g, i, l, m, n, p and s");
          };
    }
    return Patterns.compiled(options.indexOf('l') >= 0 ? Pattern.quote(pattern) : pattern, flags)
        .orElseThrow(() -> invalid(pattern));
  }

  /** The cache keeps no reasons, so the pattern is compiled once more. */
  private static WindrowException invalid(String pattern) {
    String message = "\"" + pattern + "\" is not a valid RE2 expression";
    try {
      Pattern.compile(pattern);
    } catch (PatternSyntaxException e) {
      message += ": " + e.getDescription();
    }
    return new WindrowException(ErrorCode.INVALID_DATA, message);
  }
}
