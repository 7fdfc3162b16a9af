/** The demo: the recommendation example on generated data, backfilled, served and compared. */
@NullMarked
package io.windrow.ops.demo;

import org.jspecify.annotations.NullMarked;
