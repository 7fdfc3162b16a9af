/**
 * The JDBC driver. Only {@link io.windrow.jdbc.WindrowDriver} is public; everything else is reached
 * through JDBC's interfaces.
 */
@NullMarked
package io.windrow.jdbc;

import org.jspecify.annotations.NullMarked;
