/**
 * Runs a request plan: the fragments that work where a key's rows are, and the driver that sends
 * them out stage by stage.
 */
@NullMarked
package io.windrow.execution.request;

import org.jspecify.annotations.NullMarked;
