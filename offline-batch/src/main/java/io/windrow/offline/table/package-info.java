/**
 * Offline tables: the history that is kept for backfills, as immutable segment files and links to
 * users' files.
 */
@NullMarked
package io.windrow.offline.table;

import org.jspecify.annotations.NullMarked;
