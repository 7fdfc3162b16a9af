/**
 * A node: its store, its offline tables and its jobs, behind the calls that the HTTP API and the
 * shell make.
 */
@NullMarked
package io.windrow.runtime;

import org.jspecify.annotations.NullMarked;
