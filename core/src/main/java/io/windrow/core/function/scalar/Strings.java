package io.windrow.core.function.scalar;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.error.Limits;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.type.ValueText;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Functions of text. Positions and lengths count code points. */
@Category("Strings")
public final class Strings {
  private Strings() {}

  @SqlFunction(
      names = {"concat", "||"},
      description = "Joins values as text. NULL if any is NULL.",
      example = "concat('id-', 7, '-', 1.5)",
      result = "id-7-1.5")
  public static String concat(@Converted String... values) {
    return concatWs("", values);
  }

  @SqlFunction(
      names = "concat_ws",
      description = "Joins values as text, with a separator between them. NULL if any is NULL.",
      example = "concat_ws('-', 'a', 2)",
      result = "a-2")
  public static String concatWs(@Converted String separator, @Converted String... values) {
    long length = 0;
    for (String value : values) {
      length += value.length() + separator.length();
    }
    checkLength(length);
    return String.join(separator, values);
  }

  static void checkLength(long length) {
    if (length > Limits.ROW_BYTES) {
      throw Limits.exceeded("the length of a string", Limits.ROW_BYTES);
    }
  }

  @SqlFunction(
      names = {"char_length", "character_length"},
      description = "The number of characters.",
      example = "char_length('héllo')",
      result = "5")
  public static int charLength(String text) {
    return text.codePointCount(0, text.length());
  }

  @SqlFunction(
      names = {"substring", "substr"},
      description =
          "The part that starts at a position, counted from 1, or from the end when negative. Position 0 gives the empty string.",
      example = "substr('hello world', 3, 6)",
      result = "llo wo")
  public static String substring(String text, long position, long length) {
    int count = charLength(text);
    long start = position > 0 ? position - 1 : count + position;
    if (start < 0 || start >= count || length < 1) {
      return "";
    }
    int from = text.offsetByCodePoints(0, (int) start);
    return text.substring(
        from, text.offsetByCodePoints(from, (int) Math.min(length, count - start)));
  }

  public static String substring(String text, long position) {
    return substring(text, position, Long.MAX_VALUE);
  }

  @SqlFunction(
      names = {"lcase", "lower"},
      description = "Makes the letters A to Z small, and leaves other characters as they are.",
      example = "lower('SQL')",
      result = "sql")
  public static String lower(String text) {
    return Ascii.toLowerCase(text);
  }

  @SqlFunction(
      names = {"ucase", "upper"},
      description = "Makes the letters a to z capitals, and leaves other characters as they are.",
      example = "upper('sql')",
      result = "SQL")
  public static String upper(String text) {
    return Ascii.toUpperCase(text);
  }

  @SqlFunction(
      names = "reverse",
      description = "The characters in the opposite order.",
      example = "reverse('abc')",
      result = "cba")
  public static String reverse(String text) {
    return new StringBuilder(text).reverse().toString();
  }

  @SqlFunction(
      names = "replace",
      description = "Replaces each occurrence of a string, or removes it.",
      example = "replace('a-b-c', '-', '+')",
      result = "a+b+c")
  public static String replace(String text, String search, String replacement) {
    if (search.isEmpty()) {
      return text;
    }
    long length = text.length();
    for (int at = text.indexOf(search); at >= 0; at = text.indexOf(search, at + search.length())) {
      length += replacement.length() - search.length();
    }
    checkLength(length);
    return text.replace(search, replacement);
  }

  public static String replace(String text, String search) {
    return replace(text, search, "");
  }

  @SqlFunction(
      names = "strcmp",
      description = "-1, 0 or 1 as a sorts before, with or after b.",
      example = "strcmp('text', 'text1')",
      result = "-1")
  public static int strcmp(String a, String b) {
    return Integer.signum(ValueText.compare(a, b));
  }

  @SqlFunction(
      names = "char",
      description = "The character whose code is the number modulo 256.",
      example = "char(65)",
      result = "A")
  public static String character(long code) {
    return String.valueOf((char) (code & 0xFF));
  }

  @SqlFunction(
      names = "hex",
      description = "A string's UTF-8 bytes, or a whole number, in hexadecimal.",
      example = "hex('SQL')",
      result = "53514C")
  public static String hex(String text) {
    checkLength(2L * text.length());
    return HexFormat.of().withUpperCase().formatHex(text.getBytes(UTF_8));
  }

  public static String hex(long number) {
    return upper(Long.toHexString(number));
  }

  public static String hex(double number) {
    return hex(Math.round(number));
  }

  @SqlFunction(
      names = "unhex",
      description = "The string with these UTF-8 bytes, or NULL if the text is not hexadecimal.",
      example = "unhex('53514C')",
      result = "SQL")
  public static @Nullable String unhex(String digits) {
    if (!digits.chars().allMatch(HexFormat::isHexDigit)) {
      return null;
    }
    return new String(
        HexFormat.of().parseHex(digits.length() % 2 == 0 ? digits : "0" + digits), UTF_8);
  }
}
