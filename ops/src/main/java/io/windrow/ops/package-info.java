/** The command line. Results go to standard output, and everything else to standard error. */
@NullMarked
package io.windrow.ops;

import org.jspecify.annotations.NullMarked;
