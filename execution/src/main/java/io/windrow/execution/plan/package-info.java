/**
 * Plans: flows of tuples through stages, with their generated code. A batch plan reads whole
 * tables; a request plan reads the keys of one row.
 */
@NullMarked
package io.windrow.execution.plan;

import org.jspecify.annotations.NullMarked;
