/**
 * Files of text as people save them: their encodings, and numbers and times in their many
 * spellings. What is ambiguous is refused, with the option that settles it.
 */
@NullMarked
package io.windrow.offline.file.text;

import org.jspecify.annotations.NullMarked;
