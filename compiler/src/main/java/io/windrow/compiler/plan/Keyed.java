package io.windrow.compiler.plan;

import io.windrow.compiler.code.Projection;
import io.windrow.compiler.code.RowProjection;
import io.windrow.compiler.code.TimeValue;

/**
 * What a window, a join or a grouping takes from a tuple: its key, its time, and the columns in
 * use.
 */
public record Keyed(Projection key, TimeValue time, RowProjection row) {}
