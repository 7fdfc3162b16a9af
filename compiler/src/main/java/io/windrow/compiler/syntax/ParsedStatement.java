package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;
import java.util.List;

/**
 * A statement of a script.
 *
 * @param text it reads the same whatever the session's {@code ansi_quotes} is
 * @param parameterCount the number of its {@code ?} marks
 * @param warnings where its words are read in another way than they were probably meant
 */
public record ParsedStatement(
    Statement statement,
    String text,
    int parameterCount,
    List<String> warnings,
    Position position) {}
