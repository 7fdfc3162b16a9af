package io.windrow.execution.frame;

import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Feeder;
import java.util.List;

/**
 * One of the relations in a request's frames.
 *
 * @param filter which of its rows count
 * @param feeders for each frame, what adds one of its rows to growing accumulators
 * @param isOwn whether it is the current row's own relation, whose tied rows come last and in the
 *     order of arrival
 */
public record FrameInput(Condition filter, List<Feeder> feeders, boolean isOwn) {}
