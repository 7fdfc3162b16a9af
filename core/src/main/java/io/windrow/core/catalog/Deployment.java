package io.windrow.core.catalog;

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
    int version,
    boolean current) {
  public Deployment {
    schemaVersions = Map.copyOf(schemaVersions);
    indexIds = Set.copyOf(indexIds);
  }

  public Deployment with(long newId, int newVersion, boolean nowCurrent) {
    return new Deployment(
        newId, database, name, sql, zone, schemaVersions, indexIds, newVersion, nowCurrent);
  }

  public Deployment withIndexes(Set<Long> ids) {
    return new Deployment(id, database, name, sql, zone, schemaVersions, ids, version, current);
  }
}
