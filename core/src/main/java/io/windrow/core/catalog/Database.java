package io.windrow.core.catalog;

/** A namespace of tables and deployments. */
public record Database(long id, String name) {}
