/** Messages in Avro, whose schemas a registry has. */
@NullMarked
package io.windrow.formats.avro;

import org.jspecify.annotations.NullMarked;
