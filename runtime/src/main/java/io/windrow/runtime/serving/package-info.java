/** Requests and inserts as callers make them: with metrics, feature logs, and rows from JSON. */
@NullMarked
package io.windrow.runtime.serving;

import org.jspecify.annotations.NullMarked;
