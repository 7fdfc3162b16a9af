/**
 * The compact row format, keys, and pages of rows. A row is addressed as a byte array and an
 * offset, and is read in place.
 */
@NullMarked
package io.windrow.core.row;

import org.jspecify.annotations.NullMarked;
