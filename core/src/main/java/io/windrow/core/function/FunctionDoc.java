package io.windrow.core.function;

import java.util.List;

/**
 * A function's entry in the reference.
 *
 * @param names the main name, then its aliases
 * @param forms one line per way to call it, such as {@code substring(text string, from int) ->
 *     string}
 */
public record FunctionDoc(
    List<String> names, String category, List<String> forms, String description, Example example) {}
