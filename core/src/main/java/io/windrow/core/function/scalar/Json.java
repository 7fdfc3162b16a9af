package io.windrow.core.function.scalar;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.JsonToken;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.function.declare.Category;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Functions of JSON text. */
@Category("JSON")
public final class Json {
  private static final JsonFactory JSON = new JsonFactory();

  private Json() {}

  @SqlFunction(
      names = "get_json_object",
      description =
          "The value at a JSON Pointer (RFC 6901): a string without its quotes, and anything else as it is written. NULL when there is none.",
      example = "get_json_object('{\"a\": [1, 2]}', '/a/1')",
      result = "2")
  public static @Nullable String getJsonObject(String json, String pointer) {
    if (!pointer.isEmpty() && !pointer.startsWith("/")) {
      return null;
    }
    try (JsonParser parser = JSON.createParser(json)) {
      if (parser.nextToken() == null || !descend(parser, JsonPointer.compile(pointer))) {
        return null;
      }
      if (!parser.currentToken().isStructStart()) {
        return parser.getText();
      }
      int start = (int) parser.currentTokenLocation().getCharOffset();
      return json.substring(
          start, (int) parser.skipChildren().currentTokenLocation().getCharOffset() + 1);
    } catch (IOException notJson) {
      return null;
    }
  }

  /** Moves from the start of a value to the start of the value that the pointer names in it. */
  private static boolean descend(JsonParser parser, JsonPointer pointer) throws IOException {
    if (pointer.matches()) {
      return true;
    }
    boolean isObject = parser.isExpectedStartObjectToken();
    if (!isObject && !parser.isExpectedStartArrayToken()) {
      return false;
    }
    for (int index = 0; !parser.nextValue().isStructEnd(); index++) {
      if (isObject
          ? pointer.matchesProperty(parser.currentName())
          : pointer.matchesElement(index)) {
        return descend(parser, pointer.tail());
      }
      parser.skipChildren();
    }
    return false;
  }

  @SqlFunction(
      names = "json_array_length",
      description = "The number of elements of a JSON array, or NULL if the text is none.",
      example = "json_array_length('[1, [2, 3]]')",
      result = "2")
  public static @Nullable Integer jsonArrayLength(String json) {
    try (JsonParser parser = JSON.createParser(json)) {
      if (parser.nextToken() != JsonToken.START_ARRAY) {
        return null;
      }
      int length = 0;
      for (; parser.nextToken() != JsonToken.END_ARRAY; parser.skipChildren()) {
        length++;
      }
      return parser.nextToken() == null ? length : null;
    } catch (IOException notJson) {
      return null;
    }
  }
}
