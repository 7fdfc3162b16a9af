/**
 * Aggregates: the states that rows are fed to, and the results read from them. They hold no frame
 * logic; one driver moves the frame.
 */
@NullMarked
package io.windrow.core.aggregate;

import org.jspecify.annotations.NullMarked;
