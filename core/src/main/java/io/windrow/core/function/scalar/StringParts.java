package io.windrow.core.function.scalar;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.declare.Category;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Functions that search, cut and pad text. Positions and lengths count code points. */
@Category("Strings")
public final class StringParts {
  private StringParts() {}

  @SqlFunction(
      names = {"length", "len"},
      description = "The number of characters of a string, or of elements of an array.",
      example = "length('héllo')",
      result = "5")
  public static long length(String text) {
    return Strings.charLength(text);
  }

  public static <T> long length(List<@Nullable T> array) {
    return array.size();
  }

  @SqlFunction(
      names = "trim",
      description =
          "Removes spaces, or any of the given characters, from both ends. Tabs and line breaks are no spaces.",
      example = "trim('--a-b-', '-')",
      result = "a-b")
  public static String trim(String text, String characters) {
    return trimLeft(trimRight(text, characters), characters);
  }

  public static String trim(String text) {
    return trimLeft(trimRight(text));
  }

  @SqlFunction(
      names = "ltrim",
      description = "`trim` at the start only.",
      example = "ltrim('0070', '0')",
      result = "70")
  public static String trimLeft(String text, String characters) {
    return withoutLeading(text, character -> characters.indexOf(character) >= 0);
  }

  public static String trimLeft(String text) {
    return withoutLeading(text, StringParts::isSpace);
  }

  @SqlFunction(
      names = "rtrim",
      description = "`trim` at the end only.",
      example = "rtrim('0070', '0')",
      result = "007")
  public static String trimRight(String text, String characters) {
    return withoutTrailing(text, character -> characters.indexOf(character) >= 0);
  }

  public static String trimRight(String text) {
    return withoutTrailing(text, StringParts::isSpace);
  }

  private static boolean isSpace(int character) {
    return Character.getType(character) == Character.SPACE_SEPARATOR;
  }

  private static String withoutLeading(String text, IntPredicate unwanted) {
    int start = 0;
    while (start < text.length() && unwanted.test(text.codePointAt(start))) {
      start = text.offsetByCodePoints(start, 1);
    }
    return text.substring(start);
  }

  private static String withoutTrailing(String text, IntPredicate unwanted) {
    int end = text.length();
    while (end > 0 && unwanted.test(text.codePointBefore(end))) {
      end = text.offsetByCodePoints(end, -1);
    }
    return text.substring(0, end);
  }

  @SqlFunction(
      names = "left",
      description = "The first characters. With a negative count, all but so many at the end.",
      example = "left('hello', 2)",
      result = "he")
  public static String left(String text, long count) {
    return text.substring(0, text.offsetByCodePoints(0, kept(text, count)));
  }

  @SqlFunction(
      names = "right",
      description = "The last characters. With a negative count, all but so many at the start.",
      example = "right('hello', 2)",
      result = "lo")
  public static String right(String text, long count) {
    return text.substring(text.offsetByCodePoints(text.length(), -kept(text, count)));
  }

  private static int kept(String text, long count) {
    long length = length(text);
    return (int) (count < 0 ? Math.max(0, length + count) : Math.min(length, count));
  }

  @SqlFunction(
      names = "lpad",
      description = "Fills a text at its start up to a length, or cuts its end to that length.",
      example = "lpad('7', 3, '0')",
      result = "007")
  public static String padLeft(String text, long length, String fill) {
    return padding(text, length, fill) + left(text, Math.max(0, length));
  }

  @SqlFunction(
      names = "rpad",
      description = "Fills a text at its end up to a length, or cuts its end to that length.",
      example = "rpad('a', 4, 'xy')",
      result = "axyx")
  public static String padRight(String text, long length, String fill) {
    return left(text, Math.max(0, length)) + padding(text, length, fill);
  }

  private static String padding(String text, long length, String fill) {
    if (length <= length(text)) {
      return "";
    }
    if (fill.isEmpty()) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "a text cannot be padded with the empty string; give a character to fill with");
    }
    Strings.checkLength(length);
    long missing = length - length(text);
    return fill.repeat((int) (missing / length(fill))) + left(fill, missing % length(fill));
  }

  @SqlFunction(
      names = {"strpos", "instr"},
      description =
          "The position at which a string first occurs, counted from 1, or 0 if it does not.",
      example = "strpos('hello', 'l')",
      result = "3")
  public static long position(String text, String search) {
    int at = text.indexOf(search);
    return at < 0 ? 0 : text.codePointCount(0, at) + 1;
  }

  @SqlFunction(
      names = "starts_with",
      description = "Whether the text starts with the prefix.",
      example = "starts_with('hello', 'he')",
      result = "true")
  public static boolean startsWith(String text, String prefix) {
    return text.startsWith(prefix);
  }

  @SqlFunction(
      names = "ends_with",
      description = "Whether the text ends with the suffix.",
      example = "ends_with('hello', 'he')",
      result = "false")
  public static boolean endsWith(String text, String suffix) {
    return text.endsWith(suffix);
  }

  @SqlFunction(
      names = "contains",
      description = "Whether a string occurs in a text, or a value in an array.",
      example = "contains('hello', 'ell')",
      result = "true")
  public static boolean contains(String text, String search) {
    return text.contains(search);
  }

  public static <T> boolean contains(List<@Nullable T> array, T value) {
    return Containers.contains(array, value);
  }

  @SqlFunction(
      names = "string_split",
      description =
          "The parts of a text between delimiters. The empty delimiter gives the characters, and a NULL one the whole text.",
      example = "string_split('a,b', ',')",
      result = "[a, b]")
  public static List<String> split(String text, @Nullable String delimiter) {
    if (delimiter == null || text.isEmpty()) {
      return List.of(text);
    }
    return delimiter.isEmpty()
        ? text.codePoints().mapToObj(Character::toString).toList()
        : Containers.split(text, delimiter);
  }

  @SqlFunction(
      names = "split_part",
      description =
          "One part of `string_split`, counted from 1, or from the end when negative. The empty string if there is no such part.",
      example = "split_part('a,b,c', ',', 2)",
      result = "b")
  public static String splitPart(String text, String delimiter, long place) {
    List<String> parts = split(text, delimiter);
    long index = place > 0 ? place - 1 : parts.size() + place;
    return index >= 0 && index < parts.size() ? parts.get((int) index) : "";
  }

  @SqlFunction(
      names = "md5",
      description = "The MD5 digest of a string's UTF-8 bytes, in hexadecimal.",
      example = "md5('abc')",
      result = "900150983cd24fb0d6963f7d28e17f72")
  @SuppressWarnings("deprecation") // MD5 is deprecated for security, which this is not for
  public static String md5(String text) {
    return Hashing.md5().hashString(text, UTF_8).toString();
  }
}
