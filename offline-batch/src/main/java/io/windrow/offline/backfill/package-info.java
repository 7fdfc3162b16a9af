/** A backfill straight from files: a script, a file for each of its tables, and no node. */
@NullMarked
package io.windrow.offline.backfill;

import org.jspecify.annotations.NullMarked;
