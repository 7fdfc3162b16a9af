/**
 * The annotations that make a public static method a SQL function. Its Java types give its SQL
 * types, and a type variable stands for any one type.
 */
@NullMarked
package io.windrow.core.function.declare;

import org.jspecify.annotations.NullMarked;
