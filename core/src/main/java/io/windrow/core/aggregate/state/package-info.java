/**
 * The accumulators. Each is plain Java that generated code calls directly, and serves every
 * aggregate that needs the same facts about its rows.
 */
@NullMarked
package io.windrow.core.aggregate.state;

import org.jspecify.annotations.NullMarked;
