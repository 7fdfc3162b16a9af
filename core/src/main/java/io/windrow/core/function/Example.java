package io.windrow.core.function;

/**
 * An example in the function reference, which also runs as a test.
 *
 * @param sql an expression. An aggregate's example is evaluated over {@code rows}
 * @param result the expression's value in UTC, as {@link io.windrow.core.type.ValueText} prints it
 * @param rows for an aggregate, the frame from its oldest row to its newest, as columns of SQL
 *     literals: {@code x = 1, NULL, 3; c = 'a', 'b', 'a'}. Otherwise empty
 */
public record Example(String sql, String result, String rows) {}
