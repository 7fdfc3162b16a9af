package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;

/** A statement of a script, with its text and the number of its {@code ?} parameters. */
public record ParsedStatement(
    Statement statement, String text, int parameterCount, Position position) {}
