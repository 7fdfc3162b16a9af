/**
 * The messages of keys and binlogs that can cross nodes, and the addresses that route them. Rows
 * travel as bytes.
 */
@NullMarked
package io.windrow.window.protocol;

import org.jspecify.annotations.NullMarked;
