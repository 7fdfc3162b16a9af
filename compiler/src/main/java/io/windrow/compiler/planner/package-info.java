/**
 * Bound tree to plan: drops what is unused, lays out slots and stages, shares states, and chooses
 * indexes.
 */
@NullMarked
package io.windrow.compiler.planner;

import org.jspecify.annotations.NullMarked;
