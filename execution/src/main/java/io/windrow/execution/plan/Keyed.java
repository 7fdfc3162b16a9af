package io.windrow.execution.plan;

import io.windrow.execution.code.Projection;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.TimeValue;

/**
 * What a window, a join or a grouping takes from a tuple: its key, its time, and the columns in
 * use.
 */
public record Keyed(Projection key, TimeValue time, RowProjection row) {}
