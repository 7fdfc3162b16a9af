package io.windrow.core.catalog;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A query that is served by name. It travels as SQL, and each node compiles it.
 *
 * @param sql the whole DEPLOY statement
 * @param zone the time zone that it was made in
 * @param schemaVersions for the id of each table that it reads, the schema version that it saw, so
 *     that a new column changes neither its input nor its output
 * @param indexIds the indexes that it reads, so that every node makes the same plan
 * @param views the views that it reads, as they were when it was made
 * @param version counts from 1 among the deployments of this name
 * @param current whether it is the version that callers get unless they pin one
 */
public record Deployment(
    long id,
    Database database,
    String name,
    String sql,
    String zone,
    Map<Long, Integer> schemaVersions,
    Set<Long> indexIds,
    List<View> views,
    int version,
    boolean current) {
  public Deployment {
    schemaVersions = Map.copyOf(schemaVersions);
    indexIds = Set.copyOf(indexIds);
    views = List.copyOf(views);
  }

  public Deployment with(long newId, int newVersion, boolean nowCurrent) {
    return new Deployment(
        newId, database, name, sql, zone, schemaVersions, indexIds, views, newVersion, nowCurrent);
  }

  public Deployment withIndexes(Set<Long> ids) {
    return new Deployment(
        id, database, name, sql, zone, schemaVersions, ids, views, version, current);
  }
}
