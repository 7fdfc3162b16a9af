package io.windrow.compiler.codegen;

import io.windrow.compiler.bound.Expr;
import java.lang.reflect.Method;
import java.util.List;

/**
 * For a row that meets the condition, a call of {@code method} on one of a frame's accumulators.
 */
public record Feed(
    int accumulator, Class<?> owner, Method method, Expr condition, List<Expr> inputs) {}
