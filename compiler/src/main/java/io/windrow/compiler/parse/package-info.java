/** SQL text to syntax tree. ANTLR's parse tree does not leave this package. */
@NullMarked
package io.windrow.compiler.parse;

import org.jspecify.annotations.NullMarked;
