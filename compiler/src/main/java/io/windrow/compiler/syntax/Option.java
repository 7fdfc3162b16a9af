package io.windrow.compiler.syntax;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.scalar.Conversions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code name = value} in OPTIONS, CONFIG or INDEX. The name is in lower case. */
public record Option(String name, Expression value, Position position) {
  /** The value as text: a string's content, a bare word, or a number or boolean. */
  public String text() {
    if (value instanceof Expression.Literal literal) {
      return literal.value() == null ? "null" : literal.value().toString();
    }
    if (value instanceof Expression.ColumnName word && word.parts().size() == 1) {
      return word.parts().get(0);
    }
    throw new WindrowException(
        ErrorCode.INVALID_STATEMENT,
        position,
        "\"" + name + "\" takes a string, a number or a word");
  }

  /** The options by name, each as {@link #text}. */
  public static Map<String, String> texts(List<Option> options) {
    Map<String, String> texts = new LinkedHashMap<>();
    options.forEach(option -> texts.put(option.name(), option.text()));
    return texts;
  }

  /** The text of an option or a variable as a boolean. */
  public static boolean flag(String name, String text) {
    Boolean flag = Conversions.toBool(text);
    if (flag == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, name + " is true or false, not '" + text + "'");
    }
    return flag;
  }
}
