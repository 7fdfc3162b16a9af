package io.windrow.compiler.hazard;

import io.windrow.execution.plan.RequestPlan;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * What the analysis of a query found.
 *
 * @param eventTimes for the id of each table that has one, the SQL expression that says when a row
 *     happened. Any other table is taken to be constant
 * @param lastArrivals the reads of constant tables in which a LAST JOIN picks the last row of the
 *     key to arrive. Whether a key repeats there, only the data can tell
 */
public record Analysis(
    List<Hazard> hazards, Map<Long, String> eventTimes, List<RequestPlan.Read> lastArrivals) {
  public List<String> warnings(Predicate<Hazard.Kind> wanted) {
    return hazards.stream()
        .filter(hazard -> wanted.test(hazard.kind()))
        .map(Hazard::toString)
        .toList();
  }
}
