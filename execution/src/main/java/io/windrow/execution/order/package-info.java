/** Rows in an order, held by reference, and the bytes that sort values of any type. */
@NullMarked
package io.windrow.execution.order;

import org.jspecify.annotations.NullMarked;
