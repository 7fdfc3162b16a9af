/**
 * SQL types, schemas, and the text form of values. Each type has one Java carrier, used by
 * functions and generated code alike.
 */
@NullMarked
package io.windrow.core.type;

import org.jspecify.annotations.NullMarked;
