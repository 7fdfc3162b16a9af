package io.windrow.execution.frame;

import io.windrow.execution.code.RowProjection;
import java.util.List;

/**
 * The code that slides a request's frames along a key.
 *
 * @param entries for each input, what makes an entry of a stored row
 * @param movements for each frame, what adds, evicts and takes back an entry
 */
public record Slides(List<RowProjection> entries, List<Movement.Slide> movements) {}
